"""Which way a line goes: long or short, bought or sold."""

from ...common import DataError, listed, quoted
from .headings import BUY, SELL, says
from .labels import SHORT_TITLE, is_called
from .line import HOLDINGS, Line
from .remarks import Remarks
from .sections import Section

_SIDE = r".*(side|direction|richtung|sens).*|longshort|ls|shortlong|buysell|bs|売買.*"
_KIND = r".*type|position|pos"
_TERM = r".*(term|period|duration|maturity|tax|gain|horizon).*"
_SHORT = r"short( position| sale| sell)?|leerverkauf|売建"


def sign_positions(section: Section, lines: list[Line], remarks: Remarks) -> None:
    """Make the figures of short positions and of sales negative."""
    _net_short_column(section, lines)
    for line in lines:
        if line.kind != "cash" and is_called(line.title, SHORT_TITLE):
            _make_negative(line)
    for j, heading in enumerate(section.headings):
        if j not in section.text_columns and not says(heading, _SIDE):
            continue
        shorts, unclear = _shorts_under(section, j, lines)
        for line in shorts:
            _make_negative(line)
        cells = [f"{x.name} ({quoted(x.cells[j])})" for x in unclear if not _has_minus(x)]
        if cells:
            remarks.unexplained.append(
                f"Read as owned, but {quoted(section.headings[j])} may say otherwise: "
                f"{listed(cells, 4)}. Give a minus to the quantity of any that is sold short."
            )
    for line in filter(_has_minus, lines):
        if line.kind != "cash":
            _make_negative(line)


def _shorts_under(section: Section, j: int, lines: list[Line]) -> tuple[list[Line], list[Line]]:
    """The lines that a column says are short or sold, and those of which it may say so."""
    heading = section.headings[j]
    marked = [line for line in lines if line.has_amount and line.cells[j]]
    if says(heading, _SIDE) or j in section.trade_sides:
        shorts = [x for x in marked if is_called(x.cells[j], f"{_SHORT}|s|{SELL}")]
        unclear = [
            x
            for x in marked
            if x.kind == "asset" and not is_called(x.cells[j], f"l|long.*|{BUY}|-+")
        ]
        is_mixed = len({line.cells[j] for line in marked}) > 1 and not section.lists_transactions
        return shorts, unclear if is_mixed and not shorts else []
    if says(heading, _TERM):
        return [], []
    shorts = [line for line in marked if is_called(line.cells[j], _SHORT)]
    return (shorts, []) if says(heading, _KIND) else ([], shorts)


def _net_short_column(section: Section, lines: list[Line]) -> None:
    """Some files have one column for long quantities, and another for short ones."""
    for heading in section.headings:
        if says(heading, "short(quantity|qty|share|position)?"):
            for line in lines:
                if line.numbers.get(heading) and line.figures.get("shares", 0.0) >= 0:
                    short = abs(line.numbers[heading])
                    line.figures["shares"] = line.figures.get("shares", 0.0) - short


def _has_minus(line: Line) -> bool:
    return line.figures.get("shares", 0.0) < 0 or line.figures.get("value", 0.0) < 0


def _make_negative(line: Line) -> None:
    line.figures |= {role: -abs(x) for role, x in line.figures.items() if role in HOLDINGS}


def net_trades(section: Section, lines: list[Line], remarks: Remarks) -> None:
    """Keep only the quantities of a list of trades, whose prices are of other days."""
    for j in section.trade_sides:
        for line in lines:
            if line.figures.get("shares") and not is_called(line.cells[j], f"{BUY}|{SELL}"):
                raise DataError(
                    f"This lists transactions, and {line} is {quoted(line.cells[j])}, which is "
                    "neither a purchase nor a sale. Export your positions instead."
                )
    for line in lines:
        line.figures = {role: x for role, x in line.figures.items() if role == "shares"}
    how = "purchases less sales" if section.trade_sides else "the sum of the quantities as signed"
    remarks.unexplained.append(
        f"The file lists transactions, so each holding is {how}, and no cash is counted. Earlier "
        "trades, splits and transfers may be missing. Check each against your account."
    )
