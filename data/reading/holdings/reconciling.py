"""Giving every figure a place: cash and loans outside the table, and the file's own totals."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from ...common import listed
from .labels import DEBT, MARGIN, mentions
from .line import Line
from .outside import Figure
from .remarks import Remarks
from .sums import repeatable_sums, worth_of

_CLOSE = 5e-4  # a value may have been worked out from a rounded price


class Totals(NamedTuple):
    """What a file says that its holdings, or some of them, come to."""

    each: list[float]
    readings: list[float]
    """Any one may be the grand total, and so may the sum of those that are called alike."""


def reconcile(
    lines: list[Line], figures: list[Figure], remarks: Remarks
) -> tuple[list[Line], float | None]:
    """The lines with the cash from outside the table, and what the file says that they come to.

    Without a stated total that is their sum, or None if one of them has no value.
    """
    _mark_wider_totals(lines, figures, remarks.notes)
    held = [line for line in lines if line.kind != "total" and line.holds]
    totals = _stated_totals(lines, figures)
    _sign_margin(held, totals, remarks)
    balances = _balances(held, figures, totals, remarks)
    cash = [_cash_line(figure) for figure in balances]
    if balances:
        remarks.notes.append(f"Cash from outside the table: {listed(balances, 6)}.")
    total = _total([*held, *cash], totals, remarks)
    sums = repeatable_sums([*held, *cash], lines) if figures else []
    unplaced = [figure for figure in figures if _is_unplaced(figure, sums)]
    if unplaced:
        remarks.unexplained.append(
            f"These figures were not counted, and are not totals of the holdings: "
            f"{listed(unplaced, 6)}. If one is cash, a loan or a holding, add it to the table."
        )
    return [*lines, *cash], total


def _mark_wider_totals(lines: list[Line], figures: list[Figure], notes: list[str]) -> None:
    """A bare sum in the table may total a currency, or take in balances from outside."""
    held = [line for line in lines if line.kind != "total" and line.holds]
    bare = [x for x in held if x.kind == "asset" and not x.figures.keys() & {"shares", "price"}]
    rest = [line for line in held if line not in bare]
    if not bare or sum("shares" in line.figures for line in rest) < 2:
        return
    cash, loans = _cash_and_loans([line for line in rest if line.kind == "cash"], figures)
    sums = [worth_of(rest) + _amount_of(balances) for balances in _other_readings(cash, loans)]
    groups: dict[str, list[Line]] = defaultdict(list)
    for line in rest:
        groups[line.price_currency or line.currency].append(line)
    sums += [worth_of(group) for group in groups.values() if len(group) > 1]
    found = [x for x in bare if x.worth and any(abs(x.worth - total) < 0.05 for total in sums)]
    for line in found:
        line.kind = "total"
    if found:
        notes.append(f"Taken as totals, being sums of other figures: {listed(found, 4)}.")


def _stated_totals(lines: list[Line], figures: list[Figure]) -> Totals:
    in_table = [x.worth for x in lines if x.kind == "total" and x.worth is not None]
    outside = [x for x in figures if x.meaning == "total" and x.amount is not None]
    groups = [in_table] if in_table else []
    groups += [[x.amount or 0.0 for x in alike] for alike in _by_label(outside)]
    each = [total for group in groups for total in group]
    return Totals(each, [*map(math.fsum, groups), *each])


def _amount_of(figures: Iterable[Figure]) -> float:
    return math.fsum(figure.amount or 0.0 for figure in figures)


def _same(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=_CLOSE, abs_tol=1.01)


def _sign_margin(held: list[Line], totals: Totals, remarks: Remarks) -> None:
    """A row for a margin balance without a minus is owed, unless the total says otherwise."""
    cash = (line for line in held if line.kind == "cash" and (line.worth or 0.0) > 0)
    unsigned = [x for x in cash if mentions(x.name, MARGIN) and not mentions(x.name, "credit")]
    if not unsigned or any(_same(worth_of(held), total) for total in totals.readings):
        return
    for line in unsigned:
        line.figures = {role: -figure for role, figure in line.figures.items() if role != "price"}
    if not any(_same(worth_of(held), total) for total in totals.readings):
        remarks.unexplained.append(_taken_as_owed(unsigned))


def _taken_as_owed(balances: Iterable[Line | Figure]) -> str:
    return (
        f"Taken as money that you owe, though it has no minus: {listed(balances, 3)}. If it is "
        "yours, correct the row named cash."
    )


def _cash_line(figure: Figure) -> Line:
    line = Line(figure.row, "cash", [figure.label], "", kind="cash", currency=figure.currency)
    line.figures["value"] = figure.amount or 0.0
    return line


def _balances(
    held: list[Line], figures: list[Figure], totals: Totals, remarks: Remarks
) -> list[Figure]:
    """The balances outside the table that add to it. The file's total settles what words cannot."""
    own = [line for line in held if line.kind == "cash"]
    cash, loans = _cash_and_loans(own, figures)
    first = [] if _has_credit(own) or not cash else _without_sums(_by_label(cash)[0])
    likeliest = [*first, *loans]

    def is_confirmed(balances: list[Figure], by: list[float]) -> bool:
        whole = worth_of(held) + _amount_of(balances)
        return any(_same(whole, total) for total in by)

    if likeliest and is_confirmed(likeliest, totals.readings):
        return likeliest
    # A smaller total may be that of one account or currency, and would confirm only its own cash.
    grand = [total for total in totals.readings if total >= max(totals.each)]
    for balances in _other_readings(cash, loans):
        if balances and is_confirmed(balances, grand):
            return balances
    if _has_credit(own) and not loans and is_confirmed([], totals.readings):
        cash = [x for x in cash if (x.amount or 0.0) > worth_of(own)]  # the rest may be parts of it
    n_accounts = len({line.account for line in held})
    remarks.unexplained += _doubts_on_balances(cash, loans, likeliest, n_accounts)
    return likeliest


def _cash_and_loans(own: list[Line], figures: list[Figure]) -> tuple[list[Figure], list[Figure]]:
    """Those that do not repeat the table's `own` cash. A loan is made negative."""
    amounts = [line.worth or 0.0 for line in own]
    repeats = [*amounts, math.fsum(amounts), math.fsum(x for x in amounts if x > 0)]
    cash = [x for x in figures if x.meaning == "cash"]
    spendable = [x for x in figures if x.meaning == "spendable"]
    if spendable and not cash and not own:
        cash = _by_label(spendable)[0]
    cash = [x for x in cash if x.amount and not _is_among(x, repeats)]
    repeats += [x.amount or 0.0 for x in cash]
    loans = [_as_debt(x) for x in figures if x.meaning == "loan" and x.amount]
    return cash, _without_sums([x for x in loans if not _is_among(x, repeats)])


def _other_readings(cash: list[Figure], loans: list[Figure]) -> Iterator[list[Figure]]:
    yield [*cash, *loans]
    yield [*{x.amount: x for x in cash}.values(), *loans]  # a balance is told twice
    yield [*cash, *(replace(x, amount=-(x.amount or 0.0)) for x in loans)]  # margin is in credit
    yield cash  # which is net of the loan
    for alike in _by_label(cash):
        yield [*alike, *loans]


def _has_credit(cash: list[Line]) -> bool:
    return any((line.worth or 0.0) > 0 for line in cash)


def _is_among(figure: Figure, amounts: Iterable[float]) -> bool:
    return any(_same(figure.amount or 0.0, amount) for amount in amounts)


def _as_debt(figure: Figure) -> Figure:
    return replace(figure, amount=-abs(figure.amount or 0.0))


def _by_label(figures: list[Figure]) -> list[list[Figure]]:
    """One label that comes again is another account or currency. Another label may overlap."""
    groups: dict[str, list[Figure]] = defaultdict(list)
    for figure in figures:
        letters = filter(str.isalpha, figure.label.replace(figure.currency, ""))
        groups["".join(letters).casefold()].append(figure)
    return list(groups.values())


def _without_sums(figures: list[Figure]) -> list[Figure]:
    """Without a figure that is the sum of several others."""
    whole = _amount_of(figures)
    sums = [x for x in figures if len(figures) > 2 and _is_among(x, [whole / 2])]
    return [x for x in figures if x not in sums[-1:]]


def _doubts_on_balances(
    cash: list[Figure], loans: list[Figure], used: list[Figure], n_accounts: int
) -> Iterator[str]:
    amounts = [x.amount or 0.0 for x in used]
    known = [*amounts, math.fsum(amounts), math.fsum(x for x in amounts if x > 0)]
    left = [x for x in cash if x not in used and not _is_among(x, known)]
    are_parts = len(left) > 1 and any(_same(_amount_of(left), amount) for amount in known)
    if left and not are_parts:
        yield (
            f"More cash is named, which may or may not be part of what was counted: "
            f"{listed(left, 4)}. If it is not, add it to the row named cash."
        )
    if max(Counter((x.amount, x.currency, x.owner) for x in used).values(), default=0) > max(
        n_accounts, 1
    ):
        yield (
            f"The same balance comes more than once, and each was counted: {listed(used, 4)}. If "
            "they are one account's, correct the row named cash."
        )
    unsigned = [x for x in loans if not {"-", "("} & set(x.text) and not mentions(x.label, DEBT)]
    if unsigned:
        yield _taken_as_owed(unsigned)


def _total(held: list[Line], totals: Totals, remarks: Remarks) -> float | None:
    complete = bool(held) and all(line.worth is not None for line in held)
    read = worth_of(held)
    stated = totals.readings
    cash = worth_of(line for line in held if line.kind == "cash")
    loans = worth_of(line for line in held if line.kind == "cash" and (line.worth or 0.0) < 0)
    # A total may be of the securities alone, or leave out the loan.
    fits = any(_same(total + rest, read) for total in stated for rest in (0.0, cash, loans))
    parts = repeatable_sums(held, held) if stated else []
    unmatched = [x for x in totals.each if x and not any(_same(x, part) for part in parts)]
    if len({line.currency for line in held} - {""}) > 1:
        if not any(_same(total, read) for total in totals.each):
            return max(unmatched, default=None)  # it takes exchange rates to check this one
        for line in held:
            line.currency = ""  # they add up as they stand, so they are in one currency after all
    if not unmatched or (fits and max(unmatched) < max(read, read - loans)):
        if fits:
            remarks.notes.append(f"The rows add up to the file's own total of {read:,.2f}.")
        return read if complete or fits else None
    total = max(unmatched) if fits else min(stated, key=lambda total: abs(total - read))
    if complete:
        remarks.unexplained.append(
            f"The file's own total is {total:,.2f}, but the rows that were read add up to "
            f"{read:,.2f}. Check the columns, and add any missing money in a row named cash."
        )
    return total


def _is_unplaced(figure: Figure, sums: list[float]) -> bool:
    if figure.amount is None:
        return figure.meaning != "descriptive"
    if figure.meaning != "unknown" or not figure.amount:
        return False
    return not any(math.isclose(figure.amount, x, rel_tol=1e-4, abs_tol=0.011) for x in sums)
