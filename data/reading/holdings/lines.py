"""The lines of a table of assets: what each is called, its figures, and what kind it is."""

import re
from itertools import compress

import numpy as np

from ...common import FIGURES, Tickers, is_currency, listed
from ..cells.grid import Grid
from .currencies import mark_currencies
from .figures import fill_figures, refuse_words
from .headings import columns_headed
from .instruments import failed_products, mark_contracts, value_lines
from .kinds import mark_cash, mark_totals
from .labels import mentions
from .line import HOLDINGS, Line
from .listings import place_listings
from .nesting import (
    name_after_titles,
    name_dated_lots,
    name_described,
    ticker_titles,
    without_repeated_lots,
)
from .ownership import without_unowned
from .remarks import Remarks
from .sections import Section
from .sides import net_trades, sign_positions

_NO_HOLDING = (
    r"(buying|purchasing) power|\bavailable\b|withdrawable|^(total )?(cost basis|(unreali[sz]ed )?"
    r"(gain|p ?[&/] ?l))\b"
)
_NO_NAME = r"[-.?\s]*|n/a"


def read_lines(
    section: Section,
    columns: dict[str, int],
    tickers: Tickers,
    decimal: str | None,
    remarks: Remarks,
) -> tuple[list[Line], set[int]]:
    """The lines without titles, footers and repeated lots, and the rows that have a place."""
    lines = _named_lines(section, columns, tickers)
    holds = section.grid.numbers[:, [j for role, j in columns.items() if role in HOLDINGS]]
    titles = ticker_titles(lines, np.asarray(holds.any(axis=1)), tickers)
    lines = _without_remarks(section, lines, tickers)
    lines = _without_text(section, lines, columns, tickers, remarks.notes)
    placed = {line.row for line in lines if line.name in titles.values()}
    if titles:
        lines = [x for x in lines if x.row not in placed and section.grid.numbers[x.row].any()]
    refuse_words(section, lines, columns)
    fill_figures(section, lines, columns, decimal, remarks.notes)
    placed |= {x.row for x in lines if x.holds or x.name in tickers or "price" in x.figures}
    lines = without_unowned(section, lines, remarks)
    lines = without_repeated_lots(section, lines, tickers)
    name_dated_lots(section, lines)
    if any(line.holds for line in lines):
        mark_contracts(section, lines, tickers)
        mark_cash(section, lines, tickers, "shares" in columns)
        sign_positions(section, lines, remarks)
    if section.lists_transactions:
        net_trades(section, lines, remarks)
    name_after_titles(lines, titles)
    value_lines(lines, columns.get("price"), tickers, remarks)
    mark_totals(lines, tickers, remarks.notes)
    name_described(section, lines)
    converted = mark_currencies(section, lines, columns)
    remarks.unexplained += failed_products(lines, converted)
    place_listings(section, lines, tickers, remarks)
    return lines, placed | {line.row for line in lines if line.holds}


def accounts_of(section: Section, columns: dict[str, int]) -> list[str]:
    """The account of each row: its cell, with the account's name beside a number, or its title."""
    if "account" not in columns:
        titled = len(set(section.titles.values())) > 1
        return [title if titled else "" for title in section.titles.values()]
    others = [j for j in columns_headed("account", section.headings) if j not in columns.values()]
    parts = zip(*(section.cells(j) for j in [columns["account"], *others[:1]]), strict=True)
    return [" ".join(filter(None, each)) for each in parts]


def _named_lines(section: Section, columns: dict[str, int], tickers: Tickers) -> list[Line]:
    headed = columns_headed("asset", section.headings)
    places = [columns["asset"], *(j for j in headed if j not in columns.values())]
    lines = []
    subtitle = ""
    is_text = section.grid.filled & ~section.grid.numbers
    for i, account in zip(section.titles, accounts_of(section, columns), strict=True):
        cells = section.grid.row(i)
        names = (cells[j] for j in places if not re.fullmatch(_NO_NAME, cells[j], re.I))
        texts = list(compress(cells, is_text[i].tolist()))
        line = Line(i, next(names, ""), cells, account, texts)
        line.name = tickers.inside(line.name) or line.name
        line.sector = cells[columns["sector"]] if "sector" in columns else ""
        if i and i - 1 not in section.titles and section.grid.row(i - 1) == section.headings:
            subtitle = ""
        if section.grid.filled[i].sum() == 1 and line.name not in tickers:
            subtitle = max(cells, key=len)
        line.title = subtitle or section.titles[i]
        lines.append(line)
    return lines


def _without_remarks(section: Section, lines: list[Line], tickers: Tickers) -> list[Line]:
    """Without the rows of a label and a sum, which are weighed with the figures outside the table.

    They say that they are no holding, as "Buying power" does, or stand apart below a wider table.
    """
    grid = section.grid
    is_wide = any(grid.filled[line.row].sum() > 2 for line in lines if line.name in tickers)
    kept = []
    apart = False
    for line in lines:
        is_pair = _is_label_and_sum(grid, line)
        apart = is_wide and is_pair and (apart or not grid.filled[line.row - 1].any())
        says_so = grid.numbers[line.row].sum() == 1 and mentions(line.name, _NO_HOLDING)
        if line.name in tickers or not (apart or says_so):
            kept.append(line)
    return kept


def _is_label_and_sum(grid: Grid, line: Line) -> bool:
    """Whether the row starts with those two and has nothing else, but for a currency."""
    n_filled = grid.filled[line.row].sum()
    n_codes = sum(is_currency(text) for text in line.cells[1:3])
    return bool(n_filled == 2 + n_codes and grid.numbers[line.row, 1:n_filled].sum() == 1)


def _without_text(
    section: Section, lines: list[Line], columns: dict[str, int], tickers: Tickers, notes: list[str]
) -> list[Line]:
    grid = section.grid
    has_holdings = bool(columns.keys() & set(HOLDINGS))
    strict = [j for role, j in columns.items() if role in FIGURES]
    last = max(
        (x.row for x in lines if x.name in tickers or grid.numbers[x.row, strict].any()), default=-1
    )

    def is_text(line: Line) -> bool:
        if line.name.startswith("#") or not (line.name or grid.numbers[line.row].any()):
            return True
        if line.name in tickers or grid.numbers[line.row, strict].any():
            return False
        alone = grid.filled[line.row].sum() == 1
        wordy = len(line.name.split()) > 3 or line.name.endswith(":")
        apart = not grid.filled[line.row - 1].any()
        spills = grid.words[line.row, strict].any() or grid.dates[line.row].any()
        if alone:
            return has_holdings or wordy
        return line.row > last >= 0 and (wordy or (apart and bool(spills or strict)))

    skipped = [line for line in lines if is_text(line)]
    worth_naming = [x for x in skipped if grid.filled[x.row].sum() > 1 and x.name[:1] != "#"]
    if worth_naming:
        notes.append(f"Skipped as text: {listed(worth_naming, 3)}.")
    rows = {line.row for line in skipped}
    return [line for line in lines if line.row not in rows]
