"""The lines of a table of assets, with their figures."""

import re
from collections.abc import Iterator

import numpy as np

from ...common import FIGURES, HEADINGS, DataError, Floats, Tickers, UnclearError, listed, quoted
from ..cells.amounts import read_numbers
from ..cells.grid import grid_of
from ..cells.patterns import CURRENCY
from .headings import CASH, PLAIN_TOTAL, columns_headed, says
from .kinds import HOLDINGS, Line, mark_cash, mark_totals, mentions
from .sections import Section

_LENIENT = ("value", "price", "market_weight")
_NO_NAME = r"[-.?\s]*|n/a"
_TINY = r"< ?0[.,]0*1 ?%?"
_SCALES = {"k": 1e3, "m": 1e6, "mn": 1e6, "b": 1e9, "bn": 1e9, "t": 1e12, "tn": 1e12}


def read_lines(
    section: Section,
    columns: dict[str, int],
    tickers: Tickers,
    decimal: str | None,
    notes: list[str],
) -> list[Line]:
    """Without titles, footers, and lots that a summary repeats."""
    lines = _without_text(section, _named_lines(section, columns), columns, tickers, notes)
    lines = _without_repeated_lots(lines)
    _refuse_words(section, lines, columns)
    _fill(section, lines, columns, decimal, notes)
    _sign_shorts(section, lines)
    if any(line.holds for line in lines):
        mark_cash(lines, tickers, "shares" in columns)
    mark_totals(lines, tickers)
    return lines


def accounts_of(section: Section, columns: dict[str, int]) -> list[str]:
    """The account of each row: its cell, with the account's name beside a number, or its title."""
    if "account" not in columns:
        titled = len(set(section.titles.values())) > 1
        return [title * titled for title in section.titles.values()]
    others = [j for j in columns_headed("account", section.headings) if j not in columns.values()]
    parts = zip(*(section.cells(j) for j in [columns["account"], *others[:1]]), strict=True)
    return [" ".join(filter(None, each)) for each in parts]


def _named_lines(section: Section, columns: dict[str, int]) -> list[Line]:
    headed = columns_headed("asset", section.headings)
    places = [columns["asset"], *(j for j in headed if j not in columns.values())]
    lines = []
    for i, account in zip(section.titles, accounts_of(section, columns), strict=True):
        cells = section.grid.row(i)
        names = (cells[j] for j in places if not re.fullmatch(_NO_NAME, cells[j], re.I))
        lines.append(Line(i, next(names, ""), cells, account))
    return lines


def _without_text(
    section: Section, lines: list[Line], columns: dict[str, int], tickers: Tickers, notes: list[str]
) -> list[Line]:
    grid, has_holdings = section.grid, bool(columns.keys() & set(HOLDINGS))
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
    if worth_naming := [x for x in skipped if grid.filled[x.row].sum() > 1 and x.name[:1] != "#"]:
        notes.append(f"Skipped as text: {listed(worth_naming, 3)}.")
    rows = {line.row for line in skipped}
    return [line for line in lines if line.row not in rows]


def _without_repeated_lots(lines: list[Line]) -> list[Line]:
    for j in range(len(lines[0].cells) if lines else 0):
        if {"summary", "lot"} <= {line.cells[j].casefold() for line in lines}:
            return [line for line in lines if line.cells[j].casefold() != "lot"]
    return lines


def _refuse_words(section: Section, lines: list[Line], columns: dict[str, int]) -> None:
    """A limit that cannot be read is refused, as leaving it out would loosen the mandate."""
    unread = section.grid.words | section.grid.dates
    for role, j in columns.items():
        for line in lines if role in FIGURES and role not in _LENIENT else ():
            tiny = role == "current_weight" and re.fullmatch(_TINY, line.cells[j])
            if (
                unread[line.row, j]
                and not tiny
                and not mentions(line.name, f"{CASH}|^({PLAIN_TOTAL})$")
            ):
                raise DataError(
                    f"The {role.replace('_', ' ')} of {line.name or line} is "
                    f"{quoted(line.cells[j])}. Give a number, or leave the cell empty."
                )


def _fill(
    section: Section,
    lines: list[Line],
    columns: dict[str, int],
    decimal: str | None,
    notes: list[str],
) -> None:
    rows = np.array([line.row for line in lines], dtype=np.int64)
    roles = {j: role for role, j in columns.items() if role in (*FIGURES, "price")}
    others = dict(_other_columns(section, columns))
    numbers, words = (mask[rows].sum(axis=0) for mask in (section.grid.numbers, section.grid.words))
    numeric = [j for j in others if numbers[j] > words[j] and j not in roles]
    figures = _figures(section, rows, list(roles), numeric, decimal) if lines else {}
    if "market_weight" in columns:
        _read_abbreviated(section, lines, columns["market_weight"], figures, notes)
    for n, line in enumerate(lines):
        given = {j: float(f"{x[n]:.13g}") for j, x in figures.items() if not np.isnan(x[n])}
        line.figures = {role: given[j] for j, role in roles.items() if j in given}
        line.numbers = {heading: given[j] for j, heading in others.items() if j in given}
        line.labels = {h: x for j, h in others.items() if j not in figures and (x := line.cells[j])}
        if "current_weight" in columns and re.fullmatch(
            _TINY, line.cells[columns["current_weight"]]
        ):
            line.figures["current_weight"] = 0.0
        if "value" not in line.figures and {"shares", "price"} <= line.figures.keys():
            line.figures["value"] = line.figures["shares"] * line.figures["price"]
    for j in (j for j in numeric if words[j] and j in figures):
        unread = [line for line in lines if section.grid.words[line.row, j]]
        notes.append(f"No number under {quoted(others[j])}, so left empty: {listed(unread, 3)}.")


def _other_columns(section: Section, columns: dict[str, int]) -> Iterator[tuple[int, str]]:
    """Each with a heading that no other has."""
    used = {j for role, j in columns.items() if role != "price"}
    taken = set(HEADINGS.values())
    for j, heading in enumerate(section.headings):
        if heading and j not in used:
            name = f"{heading}, column {j + 1}" if heading in taken else heading
            taken.add(name)
            yield j, name


def _figures(
    section: Section, rows: np.ndarray, needed: list[int], others: list[int], decimal: str | None
) -> dict[int, Floats]:
    """Every column is evidence of the decimal mark, but only a needed one can stop the reading."""

    def read(places: list[int]) -> dict[int, Floats]:
        if not places:
            return {}
        return dict(
            zip(places, read_numbers(section.grid, rows, places, decimal)[0].T, strict=True)
        )

    try:
        return read([*needed, *others])
    except DataError:
        pass
    try:
        figures = read(needed)
    except UnclearError as error:
        raise UnclearError(str(error), "asset_decimal", error.choices) from error
    for j in others:
        try:
            figures |= read([j])
        except DataError:
            continue  # it is kept as text
    return figures


def _read_abbreviated(
    section: Section, lines: list[Line], j: int, figures: dict[int, Floats], notes: list[str]
) -> None:
    """Market caps such as $2.5T."""
    unread = []
    for n, line in enumerate(lines):
        text = re.sub(CURRENCY, "", line.cells[j].casefold())
        if parts := re.fullmatch(rf" ?(\d[\d.,]*) ?({'|'.join(_SCALES)}) ?", text):
            cell = grid_of([[parts[1]]], separator=section.grid.separator or "comma")
            figures[j][n] = (
                read_numbers(cell, np.array([0]), [0], None)[0][0, 0] * _SCALES[parts[2]]
            )
        elif section.grid.words[line.row, j]:
            unread.append(line)
    if unread:
        notes.append(f"No number under {quoted(section.headings[j])}: {listed(unread, 3)}.")


def _sign_shorts(section: Section, lines: list[Line]) -> None:
    sides = [
        j
        for j, x in enumerate(section.headings)
        if says(x, "side|longshort|position(type)?|direction")
    ]
    for line in lines:
        if any(line.cells[j].casefold() == "short" for j in sides):
            line.figures |= {r: -abs(x) for r, x in line.figures.items() if r in HOLDINGS}
