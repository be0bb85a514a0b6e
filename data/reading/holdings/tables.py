"""Which of a file's other tables list more holdings, and which only repeat or describe them."""

from collections.abc import Iterator

from ...common import DataError, Tickers, listed
from .columns import assign_columns
from .doubts import check_table
from .labels import NOT_HELD, is_called
from .layout import AssetLayout, AssetReading
from .line import Line
from .lines import read_lines
from .outside import Figure, figures_alongside, figures_outside
from .remarks import Remarks
from .sections import Section


def read_tables(
    layout: AssetLayout, tickers: Tickers, reading: AssetReading, remarks: Remarks
) -> tuple[list[Line], list[Figure]]:
    """The lines of the file's holdings, and every figure that is not in one of them."""
    section = layout.section
    lines, rows = read_lines(section, layout.columns, tickers, reading.decimal, remarks)
    check_table(section, layout.columns, lines, tickers, remarks)
    placed = {grid: set[int]() for grid in layout.grids}
    placed[section.grid] |= rows
    in_money = any(line.has_amount for line in lines)
    unread = []
    for number, other in enumerate(layout.sections, 1):
        if other is section:
            continue
        name = f"{number} ({other.name})"
        more: list[Line] = []
        if not in_money or other.lists_transactions or _is_not_held(other):
            rows = set(other.titles)
        else:
            more, rows = _more_holdings(other, name, lines, tickers, reading, remarks)
        lines += more
        placed[other.grid] |= rows
        if not more:
            unread.append(name)
    if unread:
        own = f"{layout.sections.index(section) + 1} ({section.name})"
        remarks.notes.append(f"Read the file's table {own}, and not {listed(unread, 5)}.")
    if not in_money:
        remarks.unexplained += _assets_below(layout, tickers)
        return lines, []
    decimal = reading.decimal or section.decimal_mark
    figures = [x for grid in layout.grids for x in figures_outside(grid, placed[grid], decimal)]
    figures += figures_alongside(section, lines, decimal)
    if section.headings[1].casefold() == "header":
        figures = list(_of_net_asset_value(figures))
    return lines, figures


def _is_not_held(section: Section) -> bool:
    titles = set(section.titles.values())
    return is_called(section.grid.name, NOT_HELD) or all(is_called(x, NOT_HELD) for x in titles)


def _more_holdings(
    section: Section,
    name: str,
    lines: list[Line],
    tickers: Tickers,
    reading: AssetReading,
    remarks: Remarks,
) -> tuple[list[Line], set[int]]:
    """The lines that another table adds to `lines`, and its rows that need no other place."""
    columns = assign_columns(section, tickers, {})
    if not {"asset", "shares"} <= columns.keys():
        return [], set()
    own = Remarks()
    try:
        more, rows = read_lines(section, columns, tickers, reading.decimal, own)
    except DataError:
        return [], set()
    held = {(line.name, line.figures.get("shares")) for line in lines}
    found = [line for line in more if line.kind != "total" and line.has_amount]
    if all((line.name, line.figures.get("shares")) in held for line in found):
        return [], rows
    names = {line.name for line in lines if line.kind == "asset"}
    valued = all(line.worth is not None for line in found)
    if reading.section is None and valued and not names & {line.name for line in found}:
        check_table(section, columns, more, tickers, own)
        remarks.notes += [f"Table {name} lists more holdings, which were added.", *own.notes]
        remarks.unexplained += own.unexplained
        for line in (*lines, *more):
            line.figures.pop("current_weight", None)  # each table has weights of its own
        return more, rows
    remarks.unexplained.append(
        f"Table {name} seems to list more holdings, and is not counted: "
        f"{listed((line.name for line in found), 5)}. Add them to the table if they are yours."
    )
    return [], rows


def _assets_below(layout: AssetLayout, tickers: Tickers) -> Iterator[str]:
    section = layout.section
    grid = layout.section.grid
    known = {i for each in layout.sections if each.grid is grid for i in each.titles}
    rest = [i for i in range(section.top + 1, grid.shape[0]) if i not in known]
    names = (grid.row(i)[layout.columns["asset"]] for i in rest if grid.numbers[i].any())
    below = [name for name in names if name in tickers]
    if below:
        yield f"Below the end of the table, so not read: {listed(dict.fromkeys(below), 5)}."


def _of_net_asset_value(figures: list[Figure]) -> Iterator[Figure]:
    """A statement that starts each line with its table's name has many tables on the past.

    Only the first that gives the cash is about what is held.
    """
    tables = (x.grid.row(x.row)[0] for x in figures if x.meaning == "cash")
    first = next(tables, None)
    return (figure for figure in figures if figure.grid.row(figure.row)[0] == first)
