"""`backtest`: how the portfolios would have done on data that they were not fitted to."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import pandas as pd

from sparse_frontier.api.cluster import executor_for
from sparse_frontier.api.inputs import Inputs
from sparse_frontier.api.keywords import GOALS
from sparse_frontier.api.progress import watched
from sparse_frontier.api.results.base import Block, Grid, Result
from sparse_frontier.data import ReturnsTable
from sparse_frontier.data.common import Urgent
from sparse_frontier.engine import EngineError
from sparse_frontier.engine.backtest import TARGET_OVER_RATE, Plan, run_backtest
from sparse_frontier.engine.backtest import Backtest as Walk
from sparse_frontier.study.evidence.plans import history_of, own_plan, paper_row_choices
from sparse_frontier.study.evidence.walks import walk_hindsight
from sparse_frontier.study.options import BacktestOptions, Choices
from sparse_frontier.study.posing.escapes import escape_warnings_among
from sparse_frontier.study.posing.settling import Settled
from sparse_frontier.study.posing.tracking import naming_benchmark
from sparse_frontier.study.sharing.keywords import keyword_names
from sparse_frontier.study.tables import backtest as tables
from sparse_frontier.study.units import Units

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Backtest(Result):
    """Four strategies on a rolling window. Its figures are per year, and returns in percent."""

    _found: Walk
    _data: ReturnsTable
    _units: Units  # of the grid's β and γ
    _earlier_notes: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def table(self) -> pd.DataFrame:
        """A row for each strategy."""
        return pd.DataFrame.from_dict(self.to_dict()["strategies"], orient="index")

    @property
    def years(self) -> pd.DataFrame:
        """Each strategy's return in each calendar year."""
        return tables.years_table(self._found, self._data)

    @property
    def grid(self) -> pd.DataFrame:
        """A row for each pair of `betas` and `gammas`."""
        return tables.grid_table(self._found, self._units)

    def to_dict(self) -> dict[str, Any]:
        return tables.backtest_payload(self._found, self._data, self._units, self._earlier_notes)

    def _figure(self) -> "Figure":
        from sparse_frontier.charts.backtest import growth_figure

        return growth_figure(tables.without_repeats(self._found), self._data)

    def _blocks(self) -> Iterator[Block]:
        found, shown = self._found, tables.without_repeats(self._found)
        yield f"{tables.method(found, self._data)} Took {found.seconds:.2f} s."
        yield _by_strategy(tables.summary_table(shown))
        yield from filter(
            None, [tables.repeats_note(found), tables.benchmark_summary(found), found.verdict]
        )
        if not self.years.empty:
            yield _by_year(tables.years_table(shown, self._data))
        if not self.grid.empty:
            yield _by_cell(self.grid)
        if found.fitted.history.changing:
            yield f"From {found.n_eligible.min()} to {found.n_eligible.max()} assets were eligible."
            exits = tables.exits_table(found, self._data)
            if not exits.empty:
                yield Grid.of(exits.round(2).astype(str))


def attempt(inputs: Inputs) -> None:
    settled, plan = plan_of(inputs)
    plan.rules.starts(settled.table.n_periods)
    plan.allowed_assets(settled.table.names)


def backtest(inputs: Inputs) -> Backtest:
    try:
        settled, plan = plan_of(inputs)
        found = run(inputs, settled.table, plan)
    except EngineError as error:
        raise naming_benchmark(error, inputs.choices.benchmark) from None
    earlier = (*inputs.notes, *settled.notes, *inputs.short_history)
    if inputs.choices.only_note:
        earlier += (inputs.choices.only_note,)
    earlier += tuple(hindsight_of(inputs, settled.table, plan))
    earlier += (*_shortcomings(found), *escape_warnings_among(_ever_held(found), settled.choices))
    notes = tuple(tables.backtest_notes(found, settled.table, earlier))
    return Backtest(found, settled.table, settled.units, earlier, notes)


def _shortcomings(found: Walk) -> Iterator[Urgent]:
    """The backtest's own notes give the causes."""
    fitted = found.rebalances + found.skipped
    planned = len(found.plan.rules.starts(len(found.fitted.history)))
    if fitted < planned:
        yield Urgent(f"The backtest is unfinished, after {fitted} of {planned} windows.")
    if found.unproven:
        yield Urgent(f"Not proven optimal in {found.unproven} of {fitted} windows.")


def _ever_held(found: Walk) -> Iterator[str]:
    for decision in found.tracks["robust"].decisions:
        yield from (found.names[asset] for asset in decision.assets)


def hindsight_of(inputs: Inputs, table: ReturnsTable, plan: Plan) -> list[str]:
    """What the windows of `plan_of` are given that has seen later rows."""
    if inputs.choices.paper_protocol:
        inputs = _with_papers_figures(inputs)
    return walk_hindsight(inputs.choices, plan, table.names)


def run(inputs: Inputs, table: ReturnsTable, plan: Plan) -> Walk:
    with (
        executor_for(inputs.running.dask, inputs.running.workers) as (executor, workers),
        watched(*plan.kernels) as progress,
    ):
        return run_backtest(
            history_of(table, plan.benchmark),
            plan,
            executor=executor,
            workers=workers,
            cancel=progress.cancel,
            progress=lambda done, total: progress.report(f"Window {done} of {total}"),
        )


def plan_of(inputs: Inputs) -> tuple[Settled, Plan]:
    if inputs.choices.paper_protocol:
        inputs = _with_papers_figures(inputs)
    elif not inputs.has_goal:
        protocol = inputs.spelling.given("paper_protocol", True)
        inputs.require_goal(f"A backtest needs a goal, or {protocol}.")
    own = inputs.choices
    today = inputs.posed.settled.choices if own.automatic else own
    drop_rate = inputs.running.drop_rate if inputs.uses_paper() else None
    options = BacktestOptions.of(own)
    return own_plan(inputs.table, own, today, options, inputs.running.time_limit, drop_rate)


def _with_papers_figures(inputs: Inputs) -> Inputs:
    """For whatever was not typed. As on the dashboard, a scenario's own settings stand aside."""
    own = inputs.choices
    typed = [name for name, keyword in keyword_names(Choices).items() if keyword in inputs.typed]
    kept = [*typed, *BacktestOptions.declared(), "units"]
    paper = replace(paper_row_choices(own.paper_row), **{x: getattr(own, x) for x in kept})
    if inputs.typed & GOALS.keys():
        paper = replace(paper, model=own.model)
    elif paper.benchmark:
        replace(inputs, has_goal=False).require_goal("Tracking a benchmark needs a goal.")
    else:
        paper = replace(paper, target=TARGET_OVER_RATE * paper.risk_free)
    if paper.max_sharpe and "beta" not in typed:
        paper = replace(paper, beta=0.0)  # a ratio takes none
    if paper.benchmark and "risk_free" not in typed:
        paper = replace(paper, risk_free=0.0)  # no cash is held
    return replace(inputs, choices=paper, has_goal=True)


def _by_strategy(frame: pd.DataFrame) -> Grid:
    rows = [["", *frame["Strategy"]]]
    for title, spec in zip(frame.columns[1:], tables.SUMMARY_SPECS, strict=True):
        rows.append([title, *_texts(frame[title], spec)])
    return Grid(rows, "<" + ">" * len(frame))


def _by_year(frame: pd.DataFrame) -> Grid:
    rows = [list(frame.columns)]
    for year, held, *gains in frame.itertuples(index=False):
        rows.append([year, held, *_texts(gains, ".2f")])
    return Grid(rows, "<<".ljust(frame.shape[1], ">"))


def _by_cell(frame: pd.DataFrame) -> Grid:
    columns = []
    for title, spec in zip(frame.columns, tables.GRID_SPECS, strict=True):
        upper, _, lower = title.rpartition(", ")  # on two lines, so that the table fits a screen
        columns.append([upper, lower, *_texts(frame[title], spec)])
    return Grid(list(zip(*columns, strict=True)), ">" * len(columns), heads=2)


def _texts(values: Iterable[float | None], spec: str) -> list[str]:
    return ["-" if pd.isna(value) else format(value, spec) for value in values]
