"""A backtest's tables, laid out for a terminal."""

from collections.abc import Iterable, Sequence

import pandas as pd

from sparse_frontier.commands.report import Report, frame_text, text_table, with_notes
from sparse_frontier.data import ReturnsTable
from sparse_frontier.engine.backtest import Backtest
from sparse_frontier.study.tables import backtest as tables
from sparse_frontier.study.units import Units


def backtest_report(
    backtest: Backtest, table: ReturnsTable, units: Units, notes: Sequence[str]
) -> Report:
    """The text and the JSON. `notes` are those on reading the data."""
    parts = [
        f"{tables.method(backtest, table)} Took {backtest.seconds:.2f} s.",
        _summary(tables.summary_table(backtest)),
        tables.benchmark_summary(backtest),
        backtest.verdict,
        _years(tables.years_table(backtest, table)),
        _grid(tables.grid_table(backtest, units)),
    ]
    if backtest.fitted.history.changing:
        eligible = backtest.n_eligible
        parts.append(f"From {eligible.min()} to {eligible.max()} assets were eligible.")
        exits = tables.exits_table(backtest, table)
        if not exits.empty:
            parts.append(frame_text(exits.round(2).astype(str)))
    text = "\n\n".join(filter(None, parts))
    return Report(
        tables.backtest_payload(backtest, table, units, notes),
        with_notes(text, tables.backtest_notes(backtest, table, notes)),
    )


def _summary(frame: pd.DataFrame) -> str:
    """With a column for each strategy."""
    rows = [["", *frame["Strategy"]]]
    for title, spec in zip(frame.columns[1:], tables.SUMMARY_SPECS, strict=True):
        rows.append([title, *_figures(frame[title], spec)])
    return text_table(rows, "<" + ">" * len(frame))


def _years(frame: pd.DataFrame) -> str | None:
    if frame.empty:
        return None
    rows = [list(frame.columns)]
    for year, held, *gains in frame.itertuples(index=False):
        rows.append([year, held, *_figures(gains, ".2f")])
    return text_table(rows, "<<".ljust(frame.shape[1], ">"))


def _grid(frame: pd.DataFrame) -> str | None:
    if frame.empty:
        return None
    columns = []
    for title, spec in zip(frame.columns, tables.GRID_SPECS, strict=True):
        upper, _, lower = title.rpartition(", ")  # on two lines, so that the table fits a screen
        columns.append([upper, lower, *_figures(frame[title], spec)])
    return text_table(list(zip(*columns, strict=True)), ">" * len(columns))


def _figures(values: Iterable[float | None], spec: str) -> list[str]:
    return ["-" if pd.isna(value) else format(value, spec) for value in values]
