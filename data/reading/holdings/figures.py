"""The figures in the cells of a table of assets."""

import math
import re
from collections.abc import Iterator

import numpy as np

from ...common import FIGURES, HEADINGS, DataError, Floats, UnclearError, listed, quoted
from ..cells.amounts import read_numbers
from ..cells.grid import grid_of
from ..cells.patterns import CURRENCY
from .labels import CASH, PLAIN_TOTAL, mentions
from .line import Line
from .sections import Section

_LENIENT = ("value", "price", "market_weight", "multiplier")
_OWN_CURRENCIES = (HEADINGS["currency"], HEADINGS["price_currency"])
_TINY = r"< ?0[.,]0*1 ?%?"
_SCALES = {"k": 1e3, "m": 1e6, "mn": 1e6, "b": 1e9, "bn": 1e9, "t": 1e12, "tn": 1e12}


def refuse_words(section: Section, lines: list[Line], columns: dict[str, int]) -> None:
    """A limit that cannot be read is refused, as leaving it out would loosen the mandate."""
    unread = section.grid.words | section.grid.dates
    amounts = [columns[role] for role in ("shares", "value") if role in columns]
    for role, j in columns.items():
        for line in lines if role in FIGURES and role not in _LENIENT else ():
            tiny = role == "current_weight" and re.fullmatch(_TINY, line.cells[j])
            spare = role == "current_weight" and section.grid.numbers[line.row, amounts].any()
            if (
                unread[line.row, j]
                and not (tiny or spare)
                and not mentions(line.name, f"{CASH}|^({PLAIN_TOTAL})$")
            ):
                raise DataError(
                    f"The {role.replace('_', ' ')} of {line.name or line} is "
                    f"{quoted(line.cells[j])}. Give a number, or leave the cell empty."
                )


def fill_figures(
    section: Section,
    lines: list[Line],
    columns: dict[str, int],
    decimal: str | None,
    notes: list[str],
) -> None:
    """Give each line its figures by role, and its other cells by heading."""
    rows = np.array([line.row for line in lines], dtype=np.int64)
    roles = {j: role for role, j in columns.items() if role in (*FIGURES, "price")}
    others = dict(_other_columns(section, columns))
    numbers, words = (mask[rows].sum(axis=0) for mask in (section.grid.numbers, section.grid.words))
    numeric = [j for j in others if numbers[j] > words[j] and j not in roles]
    figures = _figures(section, rows, list(roles), numeric, decimal) if lines else {}
    if "market_weight" in columns:
        _read_abbreviated(section, lines, columns["market_weight"], figures, notes)
    worded = {j: heading for j, heading in others.items() if j not in figures}
    by_column = {j: column.tolist() for j, column in figures.items()}
    for n, line in enumerate(lines):
        given = {j: float(f"{x[n]:.13g}") for j, x in by_column.items() if not math.isnan(x[n])}
        line.figures = {role: given[j] for j, role in roles.items() if j in given}
        line.numbers = {heading: given[j] for j, heading in others.items() if j in given}
        line.labels = {heading: line.cells[j] for j, heading in worded.items() if line.cells[j]}
        if "current_weight" in columns and re.fullmatch(
            _TINY, line.cells[columns["current_weight"]]
        ):
            line.figures["current_weight"] = 0.0
        if line.figures.get("multiplier", 1.0) <= 0 or line.figures.get("multiplier") == 1:
            del line.figures["multiplier"]
    for j in (j for j in numeric if words[j] and j in figures):
        unread = [line for line in lines if section.grid.words[line.row, j]]
        notes.append(f"No number under {quoted(others[j])}, so left empty: {listed(unread, 3)}.")


def _other_columns(section: Section, columns: dict[str, int]) -> Iterator[tuple[int, str]]:
    """Each with a heading that no other has."""
    used = {j for role, j in columns.items() if role != "price"}
    taken = set(HEADINGS.values())
    for j, heading in enumerate(section.headings):
        if heading and j not in used and heading not in _OWN_CURRENCIES:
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
        parts = re.fullmatch(rf" ?(\d[\d.,]*) ?({'|'.join(_SCALES)}) ?", text)
        if parts:
            cell = grid_of([[parts[1]]], separator=section.grid.separator or "comma")
            figures[j][n] = (
                read_numbers(cell, np.array([0]), [0], None)[0][0, 0] * _SCALES[parts[2]]
            )
        elif section.grid.words[line.row, j]:
            unread.append(line)
    if unread:
        notes.append(f"No number under {quoted(section.headings[j])}: {listed(unread, 3)}.")
