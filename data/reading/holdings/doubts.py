"""What a reading of an asset table may have missed, or added up wrongly."""

import re
from collections.abc import Iterator

import numpy as np

from ...common import FIGURES, Tickers, listed, quoted
from .columns import assign_columns
from .headings import CODES, says
from .kinds import HOLDINGS, Line
from .layout import AssetLayout


class Doubt(str):
    """A note on something that may have been read wrongly, which a page shows as a warning."""


def doubts_about(layout: AssetLayout, lines: list[Line], tickers: Tickers) -> Iterator[str]:
    rows = [x for x in lines if x.kind != "total" and x.row in layout.section.titles]
    held = [x for x in rows if x.holds]
    yield from _failed_cells(layout, rows)
    yield from _several_days(layout, held)
    yield from _several_currencies(layout, held)
    yield from _other_quantities(layout, held)
    yield from _other_tables(layout, {line.name for line in lines}, tickers)
    yield from _rows_below(layout, tickers)


def _failed_cells(layout: AssetLayout, rows: list[Line]) -> Iterator[str]:
    """A dash says that there is none. #N/A or NaN may stand for a holding or a limit."""
    for role, j in layout.columns.items():
        if role not in FIGURES or role == "market_weight":  # which has a note of its own
            continue
        failed = [
            f"{line.name or line} ({quoted(line.cells[j])})"
            for line in rows
            if role not in line.figures and re.search(r"\w", line.cells[j])
            if not (role in HOLDINGS and line.holds)
        ]
        if failed:
            yield (
                f"No number under {quoted(layout.section.headings[j])}, so taken as none: "
                f"{listed(failed, 5)}. Fill in any that has one."
            )


def _several_days(layout: AssetLayout, held: list[Line]) -> Iterator[str]:
    assets = {(line.name, line.account) for line in held}
    for j, heading in enumerate(layout.section.headings):
        dated = says(heading, "(asof|report|holdings?)?date|asof|datum")
        if dated and len(assets) < len({(x.name, x.account, x.cells[j]) for x in held}):
            yield (
                f"Rows with different dates under {quoted(heading)} were added up as lots. If they "
                "are holdings on different days, keep only the last day's."
            )


def _several_currencies(layout: AssetLayout, held: list[Line]) -> Iterator[str]:
    headings, codes = layout.section.headings, set()
    value = headings[layout.columns["value"]] if "value" in layout.columns else ""
    if not value:
        codes = {line.name.upper() for line in held if line.kind == "cash"}
    if not re.search(rf"\b({CODES})\b|base", value, re.I):
        pattern = "currency(primary)?|ccy|wahrung|valuta|devise"
        places = [j for j, heading in enumerate(headings) if says(heading, pattern)]
        codes |= {line.cells[j].upper() for line in held for j in places}
    if len(codes := {code for code in codes if re.fullmatch(CODES, code, re.I)}) > 1:
        yield (
            f"The file has amounts in {listed(sorted(codes))}, and they are not converted. Check "
            "the cash, and the values of holdings without prices."
        )


def _other_quantities(layout: AssetLayout, held: list[Line]) -> Iterator[str]:
    if "shares" not in layout.columns:
        return
    apart = r"(quantity|qty|shares)(pledged|blocked|lent|t1)|(pledged|t1|collateral)(quantity|qty)"
    filled = dict.fromkeys(h for line in held for h, x in line.numbers.items() if x)
    if headings := [quoted(heading) for heading in filled if says(heading, apart)]:
        yield f"Shares under {listed(headings)} are not counted. Add any that you can sell."


def _other_tables(layout: AssetLayout, names: set[str], tickers: Tickers) -> Iterator[str]:
    for n, section in enumerate(layout.sections, 1):
        if section is layout.section or section.lists_transactions:
            continue
        columns = assign_columns(section, tickers, {})
        if {"asset", "value"} <= columns.keys() and set(section.cells(columns["asset"])) - {
            "",
            *names,
        }:
            yield (
                f"Table {n} ({section.name}) seems to list more holdings, under other headings, "
                "and is not counted. Add them to the table if they are yours."
            )


def _rows_below(layout: AssetLayout, tickers: Tickers) -> Iterator[str]:
    section = layout.section
    undated = section.grid.numbers.any(axis=1) & ~section.grid.dates.any(axis=1)
    known = [i for each in layout.sections if each.grid is section.grid for i in each.titles]
    rest = np.setdiff1d(np.flatnonzero(undated), known)
    names = section.grid.column(rest, layout.columns["asset"]) if rest.size else []
    below = [x for i, x in zip(rest, names, strict=True) if i > section.top and x in tickers]
    if below and section.headings[1].casefold() != "header":
        yield f"Below the end of the table, so not read: {listed(dict.fromkeys(below), 5)}."
