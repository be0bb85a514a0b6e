"""What a reading of a table of assets may have missed, or added up wrongly."""

import re
from collections.abc import Iterator

from ...common import FIGURES, Tickers, listed, quoted
from .arithmetic import best_product
from .headings import ANY_QUANTITY, COST, NO_HOLDING, PART_OF_QUANTITY, columns_headed, says
from .labels import mentions
from .line import HOLDINGS, Line
from .remarks import Doubt, Remarks
from .sections import Section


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
    remarks.unexplained += _other_quantities(section, columns, held)
    remarks.unexplained += _rival_values(section, columns, held, tickers)
    remarks.unexplained += _odd_holdings(held, tickers)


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


def _odd_holdings(held: list[Line], tickers: Tickers) -> Iterator[str]:
    """Rows that are kept apart as assets without prices, but may be something else."""
    assets = [line for line in held if line.kind == "asset" and line.has_amount]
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
    alike = [
        f"{line.name} ({words[0]})"
        for line in unknown
        if (words := [x for x in re.split(r"[\s:_@.(),/]+", line.name) if _is_ticker(x, tickers)])
        and line.figures.get("multiplier") is None
    ]
    if alike:
        yield (
            f"Kept apart, though the name has a ticker of the data in it: {listed(alike, 5)}. If "
            "it is that asset, spell it as the data does."
        )


def _is_ticker(word: str, tickers: Tickers) -> bool:
    return len(word) > 2 and word.isupper() and word in tickers
