"""`validate`: how the best portfolio of each size does on data that it was not fitted to."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd

from sparse_frontier.api.inputs import Inputs
from sparse_frontier.api.progress import Progress, watched
from sparse_frontier.api.results.base import Block, Grid, Result
from sparse_frontier.engine import EngineError, InfeasibleError
from sparse_frontier.engine.problem import allowed_sizes
from sparse_frontier.engine.validation import (
    N_RUNS,
    Evidence,
    FoldSearch,
    SizeEvidence,
    weigh_evidence,
)
from sparse_frontier.study.evidence import held_out
from sparse_frontier.study.posing.exposures import market_returns
from sparse_frontier.study.posing.posing import attempt_portfolio
from sparse_frontier.study.posing.settling import Settled

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Validation(Result):
    """Sharpe ratios by size, in-sample and cross-validated, beside equal weights."""

    _settled: Settled
    _evidence: Evidence
    _best: SizeEvidence
    _advice: str
    seconds: float
    notes: tuple[str, ...]

    @property
    def table(self) -> pd.DataFrame:
        """A row for each number of holdings, k. `error` is one standard error."""
        return pd.DataFrame(map(_fields, self._evidence.sizes)).set_index("k")

    @property
    def best_k(self) -> int:
        """The number of holdings that did best in cross-validation, which may be by chance."""
        return self._best.size

    @property
    def verdict(self) -> str:
        """What the evidence shows, in a few sentences."""
        return " ".join(self._findings)

    def to_dict(self) -> dict[str, Any]:
        evidence = self._evidence
        return {
            "sizes": [_fields(each) for each in evidence.sizes],
            "equal_weights_sharpe": evidence.equal_weights,
            "equal_weights_error": evidence.equal_weights_error,
            "equal_weights_volatility": evidence.equal_weights_volatility,
            "best_k": self.best_k,
            "shortfall": self._best.shortfall,
            "benchmark": self._settled.choices.benchmark,
            "verdict": self.verdict,
            "seconds": self.seconds,
            "notes": list(self.notes),
        }

    @property
    def _findings(self) -> list[str]:
        return held_out.verdict(
            self._evidence, self._settled.units, self._settled.choices.least_risk
        )

    def _figure(self) -> "Figure":
        from sparse_frontier.charts.held_out import held_out_figure

        return held_out_figure(self._evidence, None, self._settled.units)

    def _blocks(self) -> Iterator[Block]:
        evidence, units = self._evidence, self._settled.units
        risk = f"CV {units.risk.lower()}"
        partly = any(held_out.partly_invested(each.net_exposure) for each in evidence.sizes)
        exposure = ["Net exposure", "Equal weights at it"] if partly else []
        rows = [["k", "In-sample", "Cross-validated", "Error", risk, *exposure, "Fits", ""]]
        for each in evidence.sizes:
            figures = [f"{figure:.4f}" for figure in (each.fitted, each.held_out, each.error)]
            figures.append(f"{each.volatility:.4g}%")
            if partly:
                figures += [f"{each.net_exposure:.0%}", f"{evidence.volatility_to_beat(each):.4g}%"]
            rank = "best" if each is self._best else "like the best" if each.like_best else ""
            rows.append([str(each.size), *figures, "proven" if each.proven else "not proven", rank])
        equal = [f"{evidence.equal_weights:.4f}", f"{evidence.equal_weights_error:.4f}"]
        equal.append(f"{evidence.equal_weights_volatility:.4g}%")
        if partly:
            equal += ["100%", ""]
        rows.append(["Equal weights", "", *equal, "", ""])
        yield f"{units.ratio}s per {units.per}. In-sample is the mean of the {N_RUNS} fits."
        yield Grid(rows, "<<".rjust(len(rows[0]), ">"))
        yield "\n".join([*self._findings, self._advice])


def attempt(inputs: Inputs) -> None:
    fold_search(inputs)
    attempt_portfolio(inputs.posed)


def validate(inputs: Inputs) -> Validation:
    spelling, time_limit = inputs.spelling, inputs.running.time_limit
    if inputs.uses_paper():
        raise EngineError(
            "`validate` needs every size, and the paper's algorithm finds one. Leave out "
            f"{spelling.name('method')}."
        )
    search = fold_search(inputs)
    settled, setting = inputs.posed.settled, inputs.posed.problem.setting
    n_assets = settled.table.n_assets
    cap = min(setting.max_assets or n_assets, n_assets)
    with watched(search.kernels) as progress:
        started = time.perf_counter()
        run_folds(inputs, search, range(1, cap + 1) if cap < n_assets else (), time_limit, progress)
    fits = search.fits()
    # This raises if the limits on holdings contradict each other.
    allowed_sizes(max((fit.path for fit in fits), key=lambda path: path.max_size), setting)
    sizes = [size for size in held_out.sizes_to_test(fits, setting) if size <= cap]
    yearly = weigh_evidence(search.returns, search.procedure, fits, setting, sizes, only_held=True)
    evidence = yearly.rescaled(settled.units.years)
    seconds = time.perf_counter() - started
    if evidence.best is None:
        raise InfeasibleError(held_out.verdict(evidence, settled.units)[0], proven=evidence.proven)
    notes = [*inputs.all_notes, *held_out.caveats(evidence, fits, search.procedure)]
    if basis := settled.units.basis:
        notes.append(
            f"The in-sample figures rest on {basis} means. Cross-validated ones are historical."
        )
    if not evidence.proven:
        notes.append(progress.stop_warning(seconds, time_limit, spelling.name("time_limit")))
    advice = (
        f"For the best size, pass {spelling.given('max_assets', evidence.best.size)} to `solve`."
    )
    return Validation(settled, evidence, evidence.best, advice, seconds, tuple(notes))


def fold_search(inputs: Inputs) -> FoldSearch:
    """The fits of a cross-validation, per year, before any is searched."""
    held_out.require_testable_means(inputs.choices)
    settled, problem = inputs.posed.settled, inputs.posed.problem
    procedure = held_out.build_procedure(settled.table, problem, settled.choices)
    returns, index = settled.table.returns, market_returns(settled.table)
    return FoldSearch(returns, procedure, problem.setting, index)


def run_folds(
    inputs: Inputs, search: FoldSearch, sizes: Sequence[int], seconds: float, progress: Progress
) -> None:
    """Search these sizes, or without any, all."""
    started = time.perf_counter()

    def report() -> None:
        progress.report(f"{time.perf_counter() - started:.0f} s: searching {N_RUNS} fits")

    search.run(inputs.posed.problem.setting, sizes, seconds, progress.cancel, report)


def _fields(each: SizeEvidence) -> dict[str, object]:
    return {
        "k": each.size,
        "fitted_sharpe": each.fitted,
        "held_out_sharpe": each.held_out,
        "error": each.error,
        "held_out_volatility": each.volatility,
        "net_exposure": each.net_exposure,
        "proven": each.proven,
        "like_best": each.like_best,
        "runs_held": each.runs_held,
    }
