"""Holdings that take several lines: a ticker over its figures, or a position over its lots."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, pairwise

from ...common import Mask, Tickers
from .labels import PLAIN_TOTAL, is_called
from .line import Line
from .sections import Section

_SUMMARY = rf"{PLAIN_TOTAL}|all( accounts)?|combined|consolidated|aggregate|summary"
_TICKER = r"[A-Z0-9][A-Z0-9./-]{0,9}"


def ticker_titles(lines: list[Line], holds: Mask, tickers: Tickers) -> dict[int, str]:
    """For each row under a ticker that `holds` nothing, that ticker. Empty for other files."""
    known = [line for line in lines if line.name in tickers]
    if not known or any(holds[line.row] for line in known):
        return {}
    titles = {}
    title = ""
    for line in lines:
        if holds[line.row]:
            titles[line.row] = title
        else:
            title = line.name if line in known or re.fullmatch(_TICKER, line.name) else ""
    return {row: title for row, title in titles.items() if title}


def name_after_titles(lines: list[Line], titles: dict[int, str]) -> None:
    """The first holding under a ticker is that asset, and a contract under it is on that asset."""
    described: dict[str, str] = {}
    for line in lines:
        title = titles.get(line.row)
        if title and line.kind == "contract":
            line.name = f"{title} {line.name}"
        elif title and line.kind == "asset" and line.holds:
            first = described.setdefault(title, line.name)
            if line.name == first:
                line.name = title


def without_repeated_lots(section: Section, lines: list[Line], tickers: Tickers) -> list[Line]:
    """Without the lots that a position's own line has already added up."""
    for j in section.text_columns:
        if {"summary", "lot"} <= {line.cells[j].casefold() for line in lines}:
            return [line for line in lines if line.cells[j].casefold() != "lot"]
    repeated = set(_summaries(lines))
    for n, line in enumerate(lines):
        if line.name and line not in repeated and line.figures.get("shares"):
            repeated.update(_lots_of(section, lines, n, tickers))
    return [line for line in lines if line not in repeated]


def name_dated_lots(section: Section, lines: list[Line]) -> None:
    """A name may be written only beside the first of an asset's lots, each with its own date."""
    dates = section.grid.dates
    for above, line in pairwise(lines):
        price = line.figures.get("price")
        if line.name or line.row != above.row + 1 or not price or "shares" not in line.figures:
            continue
        if price == above.figures.get("price") and (dates[line.row] & dates[above.row]).any():
            line.name = above.name


def name_described(section: Section, lines: list[Line]) -> None:
    """A security with no ticker goes by its description, unless it is priced as another's lot."""
    prices = {line.figures.get("price") for line in lines if line.name}
    for line in lines:
        words = [
            text for text, x in zip(line.cells, section.grid.words[line.row], strict=True) if x
        ]
        description = max(words, key=len, default="")
        is_own = line.factor and line.figures["price"] not in prices
        if line.kind == "asset" and not line.name and is_own and " " in description:
            line.name = description


def _summaries(lines: list[Line]) -> Iterator[Line]:
    """The lines that say that they add up an asset's other lines, and do."""
    by_name: dict[str, list[Line]] = defaultdict(list)
    for line in lines:
        by_name[line.name].append(line)
    for name, same in by_name.items():
        if len(same) < 2 or not name or is_called(name, PLAIN_TOTAL):
            continue
        role = "shares" if "shares" in same[0].figures else "value"
        whole = math.fsum(line.figures.get(role, 0.0) for line in same)
        halves = (x for x in same if math.isclose(2 * x.figures.get(role, 0.0), whole))
        says_so = (
            x for x in halves if any(is_called(text, _SUMMARY) for text in (*x.cells, x.title))
        )
        yield from islice(says_so, 1)


def _lots_of(section: Section, lines: list[Line], n: int, tickers: Tickers) -> list[Line]:
    """The lines under a position that have no name of their own, and add up to it."""
    position = lines[n]
    dates = section.grid.dates
    lots: list[Line] = []
    for line in (lines[k] for k in range(n + 1, len(lines))):
        dated = dates[line.row].any() and not dates[position.row].any()
        nameless = not line.name or re.match(r"(?i)(tax )?lot\b", line.name)
        if not (nameless or (dated and (line.name == position.name or line.name not in tickers))):
            break
        lots.append(line)
        shares = math.fsum(lot.figures.get("shares", 0.0) for lot in lots)
        if math.isclose(shares, position.figures["shares"], rel_tol=1e-6):
            return lots
    return []
