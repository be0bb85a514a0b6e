"""What a reading of a table of assets may have missed, or added up wrongly."""

import math
import re
from collections.abc import Iterator

from ...common import FIGURES, Tickers, listed, quoted
from .arithmetic import CONTRACT, best_product
from .headings import ANY_QUANTITY, COST, NO_HOLDING, PART_OF_QUANTITY, columns_headed, says
from .labels import mentions
from .line import HOLDINGS, Line
from .remarks import Doubt, Remarks
from .sections import Section

_EXTRACT = r"\b(top|largest|all|summary|details?|consolidated|combined|best|worst|movers)\b"


def check_table(
    section: Section, columns: dict[str, int], lines: list[Line], tickers: Tickers, remarks: Remarks
) -> None:
    """Add to the remarks whatever in these lines is in doubt."""
    rows = [line for line in lines if line.kind != "total"]
    held = [line for line in rows if line.holds]
    for role, j in columns.items():
        failed = list(_failed_cells(section.headings[j], role, j, rows))
        if role in HOLDINGS:
            remarks.unexplained += failed
        else:
            remarks.notes += map(Doubt, failed)
    if not section.lists_transactions:
        remarks.unexplained += _several_days(section, held)
        remarks.unexplained += _told_twice(section, columns, held)
    remarks.unexplained += _other_quantities(section, columns, held)
    remarks.unexplained += _rival_values(section, columns, held, tickers)
    remarks.unexplained += _in_hundreds(columns, held, tickers)
    remarks.unexplained += _assets_alongside(section, columns, held, tickers)


def _failed_cells(heading: str, role: str, j: int, rows: list[Line]) -> Iterator[str]:
    """A dash says that there is none. #N/A or NaN may stand for a holding or a limit."""
    if role not in FIGURES or role in ("market_weight", "multiplier"):
        return
    failed = [
        f"{line.name or line} ({quoted(line.cells[j])})"
        for line in rows
        if role not in line.figures and re.search(r"\w", line.cells[j])
        if not (role in HOLDINGS and line.holds)
    ]
    if failed:
        yield (
            f"No number under {quoted(heading)}, so taken as none: {listed(failed, 5)}. Fill in "
            "any that has one."
        )


def _several_days(section: Section, held: list[Line]) -> Iterator[str]:
    assets = {(line.name, line.account) for line in held}
    for j, heading in enumerate(section.headings):
        dated = says(heading, "(asof|report|holdings?)?date|asof|datum")
        if dated and len(assets) < len({(x.name, x.account, x.cells[j]) for x in held}):
            yield (
                f"Rows with different dates under {quoted(heading)} were added up as lots. If they "
                "are holdings on different days, keep only the last day's."
            )


def _told_twice(section: Section, columns: dict[str, int], held: list[Line]) -> Iterator[str]:
    """An asset under two headings is in two accounts, unless the second list repeats the first.

    Another price shows another day. The same quantity shows an extract or a copy.
    """
    first: dict[tuple[str, str], Line] = {}
    twice = []
    for line in held:
        account = line.account if "account" in columns else ""
        earlier = first.setdefault((line.name, account), line)
        if line.kind != "asset" or section.tops.get(line.row) == section.tops.get(earlier.row):
            continue
        prices = (line.figures.get("price", 0.0), earlier.figures.get("price", 0.0))
        in_two_accounts = line.title != earlier.title and not any(
            mentions(x.title, _EXTRACT) for x in (line, earlier)
        )
        is_copy = line.figures == earlier.figures and not in_two_accounts
        if is_copy or not math.isclose(*prices, rel_tol=1e-3):
            twice.append(f"{line.name} (rows {earlier.row + 1} and {line.row + 1})")
    if twice:
        yield (
            f"Added up, but the second list may repeat the first, or be of another day: "
            f"{listed(twice, 5)}. If so, keep only the list of what you hold now."
        )


def _other_quantities(section: Section, columns: dict[str, int], held: list[Line]) -> Iterator[str]:
    """Two columns that could each be the quantity must agree, unless the value settles it."""
    if "shares" not in columns:
        return
    used = section.headings[columns["shares"]]
    counted = [line for line in held if line.kind == "asset" and "shares" in line.figures]
    confirmed = "value" in columns and "price" in columns
    if confirmed or mentions(used, "total|trade date"):
        return
    apart = r"pledged|blocked|lent|\bt1\b|collateral"
    for j, heading in enumerate(section.headings):
        like_quantity = mentions(heading, ANY_QUANTITY) or columns_headed("shares", [heading])
        if j in columns.values() or not like_quantity or "%" in heading:
            continue
        if mentions(heading, f"{COST}|{NO_HOLDING}|price|per |value|^short|unvested"):
            continue
        pairs = [
            (x, x.numbers[heading], x.figures["shares"]) for x in counted if x.numbers.get(heading)
        ]
        if pairs and mentions(heading, apart):
            yield f"Shares under {quoted(heading)} are not counted. Add any that you can sell."
            continue
        is_part = mentions(heading, PART_OF_QUANTITY)
        differing = [
            f"{line.name} ({own:,.10g} against {other:,.10g})"
            for line, other, own in pairs
            if abs(other) > abs(own) or (abs(other) < abs(own) and not is_part)
        ]
        if differing:
            yield (
                f"The quantities under {quoted(used)} are used, but {quoted(heading)} has others: "
                f"{listed(differing, 5)}. Name the column of shares if that is wrong."
            )


def _rival_values(
    section: Section, columns: dict[str, int], held: list[Line], tickers: Tickers
) -> Iterator[str]:
    """It matters only where the data has no price of its own."""
    if "value" not in columns or columns_headed("value", section.headings):
        return
    if not any(line.kind == "asset" and line.name not in tickers for line in held):
        return
    by_heading = {role: j for role, j in columns.items() if role not in ("value", "price")}
    for j in best_product(section, by_heading, ["shares"])[1][:1]:
        pair = {section.headings[j], section.headings[columns["value"]]}
        if len(pair) > 1 and j != columns.get("price"):
            yield (
                f"The values are those under {quoted(section.headings[columns['value']])}, but "
                f"{quoted(section.headings[j])} multiplies out too. If that is today's value, and "
                "the first is the cost, name it as the column of value."
            )


def odd_holdings(lines: list[Line], tickers: Tickers) -> Iterator[str]:
    """Rows that are kept apart as assets without prices, but may be something else."""
    assets = [line for line in lines if line.kind == "asset" and line.has_amount]
    unknown = [
        line
        for line in assets
        if line.name not in tickers and (line.worth or line.figures.get("shares"))
    ]
    counts_shares = any("shares" in line.figures for line in assets)
    gives_values = any("value" in line.figures for line in assets)
    like_money = [
        line
        for line in unknown
        if not line.name
        or line.unit_price == 1
        or (counts_shares and "shares" not in line.figures)
        or (gives_values and " " in line.name and line.figures.keys() == {"shares"})
    ]
    if like_money:
        each = listed((f"{x}, {x.worth or x.figures['shares']:,.2f}" for x in like_money), 4)
        yield (
            f"Taken as a holding without prices, but it may be cash, a loan or a total: {each}. "
            "If it is money, add it to the row named cash, and empty its own row."
        )
    alike = []
    for line in unknown:
        words = [x for x in re.split(r"[\s:_@.(),/]+", line.name) if _is_ticker(x, tickers)]
        if words and "multiplier" not in line.figures:
            alike.append(f"{line.name} ({words[0]})")
    if alike:
        yield (
            f"Kept apart, though the name has a ticker of the data in it: {listed(alike, 5)}. If "
            "it is that asset, spell it as the data does."
        )


def _in_hundreds(columns: dict[str, int], held: list[Line], tickers: Tickers) -> Iterator[str]:
    """A quantity that stands for 100 shares may be of board lots, or of options on the asset."""
    names = [
        line.name
        for line in held
        if line.kind == "asset" and line.figures.get("multiplier") == CONTRACT
        if line.name in tickers
    ]
    if names and "multiplier" not in columns:
        yield (
            f"The value is 100 times quantity times price, so holdings and orders count lots of "
            f"100 shares: {listed(names, 5)}. If they are options, empty their rows."
        )


def _assets_alongside(
    section: Section, columns: dict[str, int], held: list[Line], tickers: Tickers
) -> Iterator[str]:
    """Another table may stand beside the one that was read, with assets and figures of its own."""
    if not held:
        return
    grid = section.grid
    names = {line.name for line in held}
    own = columns["asset"]
    unread: list[str] = []
    for j in section.text_columns:
        repeats = section.headings[j] == section.headings[own]
        after_gap = j > own and not grid.filled[section.rows, j - 1].any()
        if j != own and (repeats or (after_gap and not section.headings[j - 1])):
            cells = zip(section.cells(j), section.cells(own), section.rows, strict=True)
            unread += [
                cell
                for cell, beside, i in cells
                if cell != beside and grid.numbers[i, j:].any()
                if cell in tickers or (repeats and cell and cell not in names)
            ]
    if unread:
        yield (
            f"Beside the table, so not read: {listed(dict.fromkeys(unread), 5)}. If you hold "
            "them, move them below the others."
        )


def _is_ticker(word: str, tickers: Tickers) -> bool:
    return len(word) > 2 and word.isupper() and word in tickers
