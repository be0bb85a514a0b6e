"""From a table and a problem to a held-out test, and its findings in words."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from sparse_frontier.data import ReturnsTable
from sparse_frontier.data.common import count, listed
from sparse_frontier.engine import Mandate, Setting
from sparse_frontier.engine.market import Estimator
from sparse_frontier.engine.validation import N_RUNS, Evidence, Fit, Procedure, SizeEvidence
from sparse_frontier.study.options import Choices, MarketOptions
from sparse_frontier.study.posing.mandates import build_mandate
from sparse_frontier.study.posing.markets import require_history
from sparse_frontier.study.posing.problems import Problem
from sparse_frontier.study.text import percent
from sparse_frontier.study.units import Units

HOLDINGS_LEFT_OUT = (
    "Today's holdings know how the history went, so the cross-validation fits leave them out, "
    "with the limits on trading from them. Each fit buys from cash."
)
SIZE_FROM_BETA = "β chose the number of holdings on the whole history: that is hindsight."


def build_procedure(table: ReturnsTable, problem: Problem, choices: Choices) -> Procedure:
    """What repeats on part of `table` how `choices` made `problem` from all of it, in its unit."""
    require_history(table, "Cross-validation")
    return Procedure(
        table.names,
        problem.estimator,
        problem.given,
        problem.screen_gamma,
        problem.derived,
        both_ways(problem.given.mandate, choices, table),
    )


def both_ways(mandate: Mandate, choices: Choices, table: ReturnsTable) -> Mandate | None:
    """If orders may only buy or only sell, `mandate` with just the asset table's own bounds."""
    if not choices.only:
        return None
    own = build_mandate(replace(choices, only=None), table)
    return replace(mandate, lower_bounds=own.lower_bounds, upper_bounds=own.upper_bounds)


def require_testable_means(choices: MarketOptions) -> None:
    """Before anybody is asked for figures that would be of no use."""
    Estimator(mean=choices.mean).require_no_hindsight("validated on history")


def sizes_to_test(fits: Sequence[Fit], setting: Setting) -> range:
    """From the smallest that the restrictions allow to the last that gains anything in any fit."""
    first = max(1, setting.min_assets, min(fit.path.min_size for fit in fits))
    # An unfinished search may not have found its larger portfolios yet.
    last = max(
        fit.path.sizes.stop - 1 if fit.path.proven[-1] else fit.path.max_size for fit in fits
    )
    return range(first, max(first, last) + 1)


def ratio(sharpe: float, error: float) -> str:
    """A Sharpe ratio, to the decimal at which its standard error has two digits."""
    decimals = min(max(1 - int(f"{error:.1e}".partition("e")[2]), 0), 6) if error else 2
    return f"{round(sharpe, decimals) + 0.0:.{decimals}f}".replace("-", "−")


def with_error(sharpe: float, error: float) -> str:
    return f"{ratio(sharpe, error)} ± {ratio(error, error)}"


def verdict(evidence: Evidence, units: Units, least_risk: bool = False) -> list[str]:
    """What the evidence shows, in a few plain sentences."""
    best = evidence.best
    if best is None:
        found = "has" if evidence.proven else "has yet been found with"
        return [
            f"No size {found} a portfolio in any of the {N_RUNS} fits, so nothing was held. Lower "
            "γ (gamma), or loosen the goal or a restriction."
        ]
    held_out, fitted = with_error(best.held_out, best.error), ratio(best.fitted, best.error)
    measure = "an information ratio" if units.tracking else "a Sharpe ratio"
    return [
        f"Cross-validated, {count(best.size, 'holding')} did best: {measure} of {held_out}, "
        f"against {fitted} in-sample in its {N_RUNS} fits.",
        *_what_can_be_told(evidence, best),
        _against_equal_weights(evidence, best),
        *([_safest(evidence, best, units)] if least_risk else []),
    ]


def _safest(evidence: Evidence, best: SizeEvidence, units: Units) -> str:
    held = (each for each in evidence.sizes if each.runs_held == best.runs_held)
    safest = min(held, key=_volatility_per_unit_invested)
    return (
        f"Your goal is min risk: the cross-validated {units.risk.lower()} was lowest, at "
        f"{percent(safest.volatility)}, with {count(safest.size, 'holding')}. Equal weights had "
        f"{percent(evidence.volatility_to_beat(safest))}{at_exposure(safest.net_exposure)}."
    )


def _volatility_per_unit_invested(size: SizeEvidence) -> float:
    return size.volatility / (size.net_exposure or 1.0)


def partly_invested(net_exposure: float) -> bool:
    """Whether it differs from 100% by enough to show."""
    return round(100 * net_exposure) != 100


def at_exposure(net_exposure: float) -> str:
    """What follows a volatility of equal weights that is not their fully invested one."""
    if not partly_invested(net_exposure):
        return ""
    return f" at the same net exposure of {net_exposure:.0%}"


def _what_can_be_told(evidence: Evidence, best: SizeEvidence) -> Iterator[str]:
    others = [each for each in evidence.sizes if each is not best]
    alike = [each.size for each in others if each.like_best]
    if others and len(alike) == len(others):
        luck = "" if evidence.beats_luck else ", or any of them from luck"
        yield f"The history is too short to tell the sizes apart{luck}."
        return
    if alike:
        yield f"{_sizes(alike, evidence)} cannot be told from it."
    elif others:
        yield "Every other size did clearly worse."
    if not evidence.beats_luck:
        yield "The history is too short to tell even the best size from luck."


def _against_equal_weights(evidence: Evidence, best: SizeEvidence) -> str:
    figure = ratio(evidence.equal_weights, best.error)
    doubt = ", though the difference may be chance" if evidence.like_equal_weights else ""
    if abs(evidence.equal_weights - best.held_out) < 1e-9:
        return "Equal weights did just as well."
    if evidence.equal_weights > best.held_out:
        return f"Equal weights did better, at {figure}{doubt}."
    return f"Equal weights did worse, at {figure}{doubt}."


def caveats(evidence: Evidence, fits: Sequence[Fit], procedure: Procedure) -> Iterator[str]:
    """Where the test is not quite what it sets out to be."""
    if partly := [each.size for each in evidence.sizes if each.runs_held < N_RUNS]:
        yield (
            f"{_sizes(partly, evidence)} had no portfolio in some fits, and sat those folds out. "
            "Lower γ (gamma), or loosen the goal or a restriction."
        )
    if shrunk := sum(fit.fold.market.covariance_replaced for fit in fits):
        yield (
            f"In {shrunk} of {N_RUNS} fits the covariance was singular, and was replaced by "
            "Ledoit–Wolf shrinkage."
        )
    everywhere = set(procedure.names).intersection(*(fit.fold.market.names for fit in fits))
    if constant := [name for name in procedure.names if name not in everywhere]:
        yield f"Left out of the fits in which their returns never change: {listed(constant, 6)}."
    if procedure.rests_on_holdings:
        yield HOLDINGS_LEFT_OUT
    yield from hindsight(procedure)
    if procedure.constraints.mandate:
        yield "Equal weights need not keep to your mandate, and pay no trading cost."


def hindsight(procedure: Procedure) -> Iterator[str]:
    """What every fit is given, although it may have been chosen with the history known."""
    constraints = procedure.without_holdings().constraints
    mandate = constraints.mandate
    chosen = []
    if constraints.always or constraints.never:
        chosen.append("your list of assets to always or never hold")
    if mandate.min_weights or mandate.max_weights or mandate.lower_bounds or mandate.upper_bounds:
        chosen.append("your limits on single assets")
    if chosen:
        yield (
            f"Every fit keeps to {', and '.join(chosen)}. You chose with the history known: "
            "that is hindsight."
        )
    if mandate.max_active_group is not None or any(not x.of_index for x in mandate.exposures):
        yield "The asset table's figures are today's, in every fit: that is hindsight."
    if procedure.estimator.hindsight:
        yield procedure.estimator.hindsight


def _sizes(sizes: Iterable[int], evidence: Evidence) -> str:
    """Such as "Sizes 1 to 4, 7". A range passes over the sizes that were not tested."""
    chosen, tested = set(sizes), [each.size for each in evidence.sizes]
    runs = [list(run) for inside, run in groupby(tested, chosen.__contains__) if inside]
    spans = [str(run[0]) if len(run) == 1 else f"{run[0]} to {run[-1]}" for run in runs]
    if len(spans) > 4:
        return f"{len(chosen)} sizes from {min(chosen)} to {max(chosen)}"
    text = " and ".join(filter(None, [", ".join(spans[:-1]), spans[-1]]))
    return f"{'Size' if len(chosen) == 1 else 'Sizes'} {text}"
