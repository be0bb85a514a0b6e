"""`inspect`: how the data was read and cleaned."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd

from sparse_frontier.api.inputs import Inputs
from sparse_frontier.api.results.base import Block, Grid, Result
from sparse_frontier.api.sources import caution_text
from sparse_frontier.data import ReturnsTable
from sparse_frontier.data.common import as_frame, count, rebased, statistics, when
from sparse_frontier.engine import EngineError
from sparse_frontier.engine.market import Per, periods_in
from sparse_frontier.study.posing.markets import build_estimator, build_market, require_history
from sparse_frontier.study.units import units_of

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Inspection(Result):
    """The data as it was understood."""

    _data: ReturnsTable
    _figures: pd.DataFrame
    _per: Per
    _per_as_asked: bool  # without a frequency there is much to show, but no figure per year
    _cautions: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def table(self) -> pd.DataFrame:
        """Each asset's mean, volatility, worst and best return, in percent."""
        return self._figures.copy()

    def to_dict(self) -> dict[str, Any]:
        data = self._data
        first, last = (None, None) if data.dates is None else map(when, data.dates[[0, -1]])
        content = {
            "assets": data.n_assets,
            "periods": data.n_periods,
            "first": first,
            "last": last,
            "kind": "moments" if data.moments else data.kind,
            "periods_per_year": data.periods_per_year,
            "mean": {
                name: mean if self._per_as_asked and math.isfinite(mean) else None
                for name, mean in self._figures["mean"].items()
            },
            "notes": list(self.notes),
        }
        flaws = {"cautions": list(self._cautions), "dropped": data.dropped}
        return content | {key: found for key, found in flaws.items() if found}

    def _figure(self) -> "Figure":
        from sparse_frontier.charts.history import prices_figure

        require_history(self._data, "A chart of prices")
        return prices_figure(rebased(as_frame(self._data)))

    def _blocks(self) -> Iterator[Block]:
        data, per = self._data, self._per
        summary = [f"{data.title}: {count(data.n_assets, 'asset')}"]
        summary.append("no history" if data.moments else count(data.n_periods, "return"))
        if data.dates is not None:
            summary.append(f"{when(data.dates[0])} to {when(data.dates[-1])}")
        if data.periods_per_year and data.n_periods:
            summary.append(f"{data.periods_per_year:g} a year")
        yield "\n".join([", ".join(summary), *(f"Read as: {how}" for how in data.detected)])
        rows = [["Asset", f"Mean, % a {per}", f"Volatility, % a {per}", "Worst, %", "Best, %"]]
        rows += [[name, *map(_text, row[:4])] for name, *row in self._figures.itertuples()]
        width = len(rows[-1])  # moments have no worst or best period
        yield Grid([row[:width] for row in rows], "<>>>>"[:width])


def attempt(inputs: Inputs) -> None:
    """Whatever could be read can be shown."""


def inspect(inputs: Inputs) -> Inspection:
    table, spelling, notes = inputs.table, inputs.spelling, list(inputs.notes)
    choices = inputs.choices.rescaled(units_of(table, inputs.choices).years)
    per: Per = choices.units if table.periods_per_year else "period"
    chosen_means = choices.mean != "sample" or bool(choices.view)
    figures = statistics(table, periods_in(per, table.periods_per_year))
    try:
        market = build_market(table, build_estimator(table, choices, per))
    except EngineError as error:
        notes.append(f"No portfolio can be built on this data. {error}")
        if chosen_means:
            notes.append("The means shown are the data's own.")
    else:
        notes += market.notes
        if chosen_means:
            figures["mean"] = market.mean
        if choices.view:
            notes.append("The means shown include your views.")
    if per != choices.units:
        frequency = spelling.wanted("frequency", "daily|weekly|monthly")
        notes.append(f"Pass {frequency}, or {spelling.given('per', 'period')}.")
    cautions = tuple(caution_text(each, spelling) for each in table.cautions)
    return Inspection(table, figures, per, per == choices.units, cautions, tuple(notes))


def _text(value: float) -> str:
    return f"{value:.3f}" if math.isfinite(value) else "none"
