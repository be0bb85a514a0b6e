"""Which column of a table of assets plays which role."""

import re
from collections.abc import Mapping

import numpy as np

from ...common import Tickers, UnclearError, quoted
from ..cells.patterns import CURRENCY
from .arithmetic import best_product, converted_product
from .headings import (
    ANY_QUANTITY,
    COST,
    LOOSE_AMOUNT,
    LOOSE_SHARES,
    LOOSE_VALUE,
    NO_HOLDING,
    ROLES,
    SHARE_OF_WHOLE,
    columns_headed,
    is_in_percent,
    says,
)
from .labels import mentions
from .sections import Section

NO_COLUMN = "none"
_PAST = r"\b(cost basis|(book|average|avg|total)\.? cost|paid|gains?|profit|p ?[&/] ?l)\b"
_NEVER_THE_ASSET = r".*(underlying|currency|exchange|benchmark).*|ccy|rating|grade"


def assign_columns(section: Section, tickers: Tickers, named: Mapping[str, str]) -> dict[str, int]:
    """The column of each role, by arithmetic where it holds and else by heading.

    `named` has the user's choices: for a role, a heading, a number from 1, or "none".
    """
    columns = _by_heading(section, tickers, named)
    if section.lists_transactions or NO_COLUMN in (named.get("shares"), named.get("value")):
        return columns
    product, _ = best_product(section, columns, named)
    if product:
        columns |= {role: j for role, j in product._asdict().items() if role not in named}
        return columns
    return columns | converted_product(section, columns)


def _by_heading(section: Section, tickers: Tickers, named: Mapping[str, str]) -> dict[str, int]:
    given = {role: _column_named(section, x) for role, x in named.items() if x != NO_COLUMN}
    columns = dict(given)

    def offer(role: str, candidates: list[int]) -> None:
        free = [j for j in candidates if j not in columns.values()]
        if free and role not in columns and role not in named:
            columns[role] = free[0]

    offer("asset", _asset_columns(section, tickers))
    for role in ROLES[1:]:
        offer(role, [j for j in columns_headed(role, section.headings) if _suits(section, role, j)])
    amounts = _numeric(section, LOOSE_AMOUNT)
    positions = [j for j in _numeric(section, LOOSE_SHARES) if not _are_tickets(section, j)]
    offer("shares", positions if _has_money(section, columns) else [])
    values = _numeric(section, LOOSE_VALUE)
    offer(
        "shares", [j for j in amounts if (values or "value" in columns) and not _marked(section, j)]
    )
    offer("value", [j for j in values if "shares" in columns or _looks_like_money(section, j)])
    offer("value", [j for j in amounts if "shares" in columns or _marked(section, j)])
    if "value" in columns or "price" in columns:
        offer("shares", _quantities(section))
    if not columns.keys() & {"shares", "value"}:
        offer("current_weight", _shares_of_the_whole(section))
    return columns


def _column_named(section: Section, wanted: str) -> int:
    headings = [heading.casefold() for heading in section.headings]
    if wanted.strip().casefold() in headings:
        return headings.index(wanted.strip().casefold())
    if wanted.isdecimal() and 0 < int(wanted) <= len(headings):
        return int(wanted) - 1
    problem = f"There is no column {quoted(wanted)}."
    raise UnclearError(problem, "asset_column", filter(None, section.headings))


def _asset_columns(section: Section, tickers: Tickers) -> list[int]:
    """The column with most of the data's assets comes first, and headings settle a tie."""
    headings = section.headings
    headed = columns_headed("asset", headings) or ([] if headings[0] else [0])
    found = {}
    for j, heading in enumerate(headings):
        if j not in (*headed, *section.text_columns) and not _may_be_codes(section, j):
            continue
        cells = set(section.cells(j)) - {""}
        counts = section.grid.numbers[section.rows, j].any() and j not in headed
        if (cells or j in headed) and not (says(heading, _NEVER_THE_ASSET) and j not in headed):
            # A count of shares can look like a Tokyo or Hong Kong code.
            known = [cell for cell in cells if cell in tickers or tickers.inside(cell)]
            by_chance = counts and all(map(str.isdecimal, known)) and len(known) <= len(cells) / 2
            found[j] = 0 if by_chance else len(known)
    others = [j for j in found if j not in headed and found[j] >= (2 if headed else 1)]
    return sorted([*headed, *others], key=lambda j: -found[j])


def _may_be_codes(section: Section, j: int) -> bool:
    """A column of numbers names assets only if they are whole, as Tokyo's codes are."""
    return j not in section.figures or not (section.figures[j] % 1 > 0).any()


def _suits(section: Section, role: str, j: int) -> bool:
    """A word in a limit is an error, but in these columns it shows that they are something else."""
    numbers, words = (x[section.rows, j].sum() for x in (section.grid.numbers, section.grid.words))
    if role == "price":  # a bond's is in percent
        cells = [cell for cell in section.cells(j) if cell]
        all_percent = bool(cells) and all(cell.endswith("%") for cell in cells)
        return numbers >= words and not (all_percent or is_in_percent(section.headings[j]))
    if role in ("value", "multiplier"):
        return numbers >= words and not _in_percent(section, j)
    if role == "expected_return":
        return says(section.headings[j], "expectedreturn|forecast") or not _is_statement(section)
    if role in ("min_weight", "max_weight"):
        return mentions(section.headings[j], "weight|%") or not _follows_price(section, j)
    if role == "account":
        return not _in_percent(section, j)
    return True


def _is_statement(section: Section) -> bool:
    """Beside what was paid and gained, a return is a past one."""
    return any(mentions(heading, _PAST) for heading in section.headings)


def _follows_price(section: Section, j: int) -> bool:
    """Min and Max may be the day's lowest and highest price."""
    figures = section.figures
    for price in columns_headed("price", section.headings)[:1]:
        if j in figures and price in figures:
            known = np.isfinite(figures[j] * figures[price])
            near = np.allclose(figures[j][known], figures[price][known], rtol=0.15, atol=0)
            return bool(near and known.any())
    return False


def _numeric(section: Section, pattern: str) -> list[int]:
    return [
        j
        for j, heading in enumerate(section.headings)
        if says(heading, pattern)
        and section.grid.numbers[section.rows, j].any()
        and _suits(section, "value", j)
    ]


def _quantities(section: Section) -> list[int]:
    """Headings that only speak of a quantity, as "Vested shares" does."""
    other = f"{COST}|{NO_HOLDING}|%|price|per |value|short|unvested|float"
    return [
        j
        for j in _numeric(section, ".+")
        if mentions(section.headings[j], ANY_QUANTITY) and not mentions(section.headings[j], other)
    ]


def _shares_of_the_whole(section: Section) -> list[int]:
    return [
        j
        for j, heading in enumerate(section.headings)
        if is_in_percent(heading) and says(heading, SHARE_OF_WHOLE)
    ]


def _has_money(section: Section, columns: dict[str, int]) -> bool:
    """Without it, a column headed Position that counts 1, 2, 3 is a rank."""
    ranks = [str(n + 1) for n in range(len(section.titles))]
    counting = any(section.cells(j) == ranks for j in _numeric(section, LOOSE_SHARES))
    return not counting or "value" in columns


def _are_tickets(section: Section, j: int) -> bool:
    """A column headed Position may have the broker's number for each."""
    cells = [cell for cell in section.cells(j) if cell]
    return all(re.fullmatch(r"\d{7,}", cell) for cell in cells) and len(set(map(len, cells))) == 1


def _in_percent(section: Section, j: int) -> bool:
    return is_in_percent(section.headings[j]) or any(x.endswith("%") for x in section.cells(j))


def _marked(section: Section, j: int) -> bool:
    return any(re.search(CURRENCY, cell, re.I) for cell in (section.headings[j], *section.cells(j)))


def _looks_like_money(section: Section, j: int) -> bool:
    """Value is also the name of a style, whose scores are small."""
    whole_parts = (re.sub(r"[.,]\d\d?$|^-?0[.,].*|\.\d{4,}.*|e.*", "", x) for x in section.cells(j))
    digits = [sum(map(str.isdigit, part)) for part in whole_parts if part]
    return _marked(section, j) or bool(digits and np.median(digits) > 2)
