"""`compare`: the user's settings beside other strategies, out of sample."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from sparse_frontier.api.cluster import executor_for
from sparse_frontier.api.inputs import Inputs
from sparse_frontier.api.progress import Progress, watched
from sparse_frontier.api.results import solution
from sparse_frontier.api.results.base import Block, Grid, Result
from sparse_frontier.api.sources import path_of
from sparse_frontier.data.common import Urgent
from sparse_frontier.engine import EngineError
from sparse_frontier.engine.backtest import DEFAULT_WORKERS, WorkersError
from sparse_frontier.engine.comparison import (
    Outcome,
    RandomPicks,
    Resampling,
    Stability,
    Trial,
    finish,
)
from sparse_frontier.study.evidence import comparison as evidence
from sparse_frontier.study.evidence.comparison import Lineup
from sparse_frontier.study.evidence.recipes import OWN, on_the_same_terms
from sparse_frontier.study.options import Choices
from sparse_frontier.study.posing.escapes import escape_warnings
from sparse_frontier.study.posing.markets import require_history, years_in
from sparse_frontier.study.posing.settling import settle
from sparse_frontier.study.sharing.scenario import open_scenario
from sparse_frontier.study.tables import comparison as tables

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

SMALL_MARKET = 40  # up to here a fit is mostly Python, for whose lock threads only queue


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Result):
    """Strategies against equal weights, out of sample. Its figures are per year."""

    _found: evidence.Comparison
    _stability: Stability | None
    seconds: float
    notes: tuple[str, ...]

    @property
    def table(self) -> pd.DataFrame:
        """A row for each strategy, and the last for equal weights."""
        equal = {"label": tables.EQUAL, **tables.equal_weights_row(self._found)}
        rows = [{**row, "weights": None} for row in (*tables.recipe_rows(self._found), equal)]
        table = pd.json_normalize(rows, sep="_").drop(columns="name")
        table = table.set_index("label").rename_axis("strategy")
        return table.dropna(axis="columns", how="all")

    @property
    def weights(self) -> pd.DataFrame:
        """Today's fractions of wealth, with a column for each strategy."""
        held = {row["label"]: row["weights"] for row in tables.recipe_rows(self._found)}
        return pd.DataFrame({name: x for name, x in held.items() if x is not None}).fillna(0.0)

    @property
    def winner(self) -> str | None:
        """The strategy that beat equal weights by more than chance, if any did."""
        return self._found.contest.winner if self._found.contest else None

    @property
    def verdict(self) -> str:
        """What the evidence supports, in one sentence."""
        return evidence.verdict(self._found)

    def to_dict(self) -> dict[str, Any]:
        found, equal = self._found, tables.equal_weights_row(self._found)
        return {
            "recipes": tables.recipe_rows(found),
            "equal_weights_sharpe": equal["held_out_sharpe"],
            "equal_weights": equal,
            "random_picks": found.picks and _described(found.picks),
            "winner": self.winner and found.lineup.key_of(self.winner),
            "verdict": self.verdict,
            "stability": self._stability and tables.stability_rows(self._stability),
            "seconds": self.seconds,
            "notes": list(self.notes),
        }

    def _figure(self) -> "Figure":
        from sparse_frontier.charts.comparison import comparison_figure

        return comparison_figure(self._found)

    def _blocks(self) -> Iterator[Block]:
        yield self.verdict
        yield Grid.of(tables.comparison_table(self._found))
        yield evidence.method(self._found)
        if self._stability is not None:
            yield f"Your holdings, on {self._stability.n_resamples} resampled histories:"
            yield Grid.of(tables.stability_table(self._stability))


def _described(picks: RandomPicks) -> dict[str, Any]:
    return {"size": picks.size, "sharpe": list(picks.sharpe), "volatility": list(picks.volatility)}


def attempt(inputs: Inputs) -> None:
    _line_up(inputs, [])


def compare(inputs: Inputs) -> Comparison:
    settled = settle(inputs.table, inputs.choices)
    notes = [*inputs.notes, *settled.notes, *inputs.paper_unused]
    more = list(_recipes_from_files(inputs, notes))
    running = inputs.running
    found, stability, seconds, stopped = run(inputs, more, running.time_limit, running.resamples)
    notes += inputs.short_history
    if inputs.choices.only_note:
        notes.append(inputs.choices.only_note)
    own = found.outcomes.get(OWN)
    if own and own.portfolio:
        notes += escape_warnings(own.portfolio.holdings, settled.choices)
    if stopped:
        notes.append(Urgent("The comparison was interrupted."))
    if warning := evidence.cash_warning(found):
        notes.append(warning)
    if differing := evidence.against_backtest(found):
        notes.append(str(differing))
    return Comparison(found, stability, seconds, (*notes, *evidence.caveats(found)))


def run(
    inputs: Inputs, more: list[tuple[str, Choices]], time_limit: float, n_resamples: int
) -> tuple[evidence.Comparison, Stability | None, float, bool]:
    """The comparison, the resampling, the seconds, and whether it was interrupted."""
    lineup = _line_up(inputs, more)
    kernels = {each for row in lineup.rows if row.recipe for each in row.recipe.kernels}
    usual = 1 if lineup.table.n_assets <= SMALL_MARKET else DEFAULT_WORKERS
    with (
        executor_for(inputs.running.dask, inputs.running.workers, usual) as (remote, workers),
        watched(*kernels) as progress,
        ThreadPoolExecutor(workers) as local,
    ):
        started = time.perf_counter()
        # The rows share the time limit, and as many run at once as there are workers.
        seconds = time_limit * min(workers / (len(lineup.rows) + 1), 1)
        work: Any = finish if remote else partial(finish, cancel=progress.cancel)
        submit = partial((remote or local).submit, work)
        found, stability = _try_each(lineup, submit, seconds, n_resamples, progress)
    return found, stability, time.perf_counter() - started, progress.cancel.is_set()


def _line_up(inputs: Inputs, more: list[tuple[str, Choices]]) -> Lineup:
    require_history(inputs.table, "A comparison")
    years_in("year", inputs.table, "A comparison is per year")
    today = solution.search(inputs, inputs.running.time_limit / 20).view
    size, plain = evidence.size_to_compare(today), inputs.memory.suggestion(today.table)
    return evidence.line_up(inputs.table, inputs.choices, size, plain, more)


def _recipes_from_files(inputs: Inputs, notes: list[str]) -> Iterator[tuple[str, Choices]]:
    own = inputs.choices
    for path in map(path_of, inputs.running.recipe):
        recipe = open_scenario(path).choices
        if recipe.risk_free and not own.risk_free:
            rate = inputs.spelling.name("risk_free")
            notes.append(
                f"“{path.stem}” has a risk-free rate of its own, but all strategies use {rate}."
            )
        assets = recipe.asset_table or own.asset_table
        yield path.stem, replace(on_the_same_terms(recipe, own), asset_table=assets)


def _try_each(
    lineup: Lineup,
    submit: Callable[..., Future[Any]],
    seconds: float,
    n_resamples: int,
    progress: Progress,
) -> tuple[evidence.Comparison, Stability | None]:
    history = lineup.history
    trials = {x.name: submit(Trial, history, x.recipe, seconds) for x in lineup.rows if x.recipe}
    outcomes: dict[str, Outcome] = {}
    failures: dict[str, str] = {}
    resampling = None
    for number, (name, task) in enumerate(trials.items(), start=1):
        try:
            outcome = _awaited(task, progress, f"Strategy {number} of {len(trials)}")
        except WorkersError:
            raise
        except EngineError as error:
            failures[name] = error.cause
            continue
        if outcome is None:
            continue
        outcomes[name] = outcome
        if name == OWN and outcome.portfolio and outcome.portfolio.holdings and n_resamples > 0:
            question = outcome.recipe, outcome.portfolio, n_resamples, seconds
            resampling = submit(Resampling, history, *question)
    stability = _awaited(resampling, progress, "Resampling") if resampling else None
    return evidence.weigh(lineup, outcomes, failures), stability


def _awaited(task: Future[Any], progress: Progress, doing: str) -> Any:
    """Its result, or None if the work was interrupted before it began."""
    while not wait([task], 0.1).done:
        progress.report(doing)
        if progress.cancel.is_set() and task.cancel():
            return None
    return task.result()
