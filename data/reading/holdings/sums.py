"""The sums of a file's rows that its other figures may repeat."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from ..cells.patterns import CURRENCY
from .arithmetic import MOST_ROWS, at_one_rate
from .line import Line


def worth_of(lines: Iterable[Line]) -> float:
    """What the lines come to as they stand, whatever their currencies."""
    return math.fsum(line.worth or 0.0 for line in lines)


def repeatable_sums(held: list[Line], lines: list[Line]) -> list[float]:
    """What a summary may repeat: the sum of a run of rows, of a group, or of another column."""
    groups: dict[tuple[str, str], list[Line]] = defaultdict(list)
    columns: dict[str, float] = defaultdict(float)
    for line in held:
        side = "short" if (line.worth or 0.0) < 0 else "long"
        keys = {"kind": line.kind, "account": line.account, "currency": line.currency}
        keys |= {"sector": line.sector, "side": f"{side} {line.kind}", **line.labels}
        for key in keys.items():
            groups[key].append(line)
        for heading, figure in (*line.numbers.items(), ("", line.figures.get("shares", 0.0))):
            columns[heading] += figure
    securities = [line for line in held if line.kind != "cash"]
    sums = [worth_of(held), worth_of(securities), float(len(securities)), *columns.values()]
    sums += [worth_of(group) for group in groups.values()]
    sums += [worth_of(securities) - figure for figure in columns.values()]
    sums += [line.worth or 0.0 for line in lines if line.kind in ("total", "cash")]
    sums += [math.fsum(abs(x.worth or 0.0) for x in securities), *_converted_sums(held)]
    in_table = [line for line in held if line.cells[1:]]
    for heading in columns:
        sums += _runs(in_table, [line.numbers.get(heading, 0.0) for line in in_table])
    runs = _runs(in_table, [line.worth or 0.0 for line in in_table])
    cash = [0.0, *(line.worth or 0.0 for line in held if line.kind == "cash")]
    return sums + [run + balance for run in runs for balance in cash[:20]]


def _runs(lines: list[Line], amounts: list[float]) -> list[float]:
    """The sum of each run of neighbouring rows, and of the runs so far."""
    sums: list[float] = []
    for n, line in enumerate(lines):
        if n == 0 or line.row != lines[n - 1].row + 1:
            sums.append(0.0)
        sums[-1] += amounts[n]
    return [*sums, *np.cumsum(sums).tolist()]


def _converted_sums(held: list[Line]) -> list[float]:
    """The file's own exchange rates, and what each currency and the whole come to at them."""
    by_currency: dict[str, list[Line]] = defaultdict(list)
    for line in held:
        by_currency[line.currency].append(line)
    rates = {code: _rate(lines) for code, lines in by_currency.items()}
    parts = [rates[code] * worth_of(lines) for code, lines in by_currency.items()]
    shown = {*rates.values(), *(x.factor for x in held if x.price_currency and x.factor)}
    return [*parts, math.fsum(parts), *shown, *(1 / rate for rate in shown)]


def _rate(lines: list[Line]) -> float:
    """By a column that has their values again in another currency, or else 1."""
    assets = [line for line in lines if line.kind == "asset" and line.worth][:MOST_ROWS]
    values = np.array([line.worth for line in assets])
    headings = [x for x in assets[0].numbers if re.search(CURRENCY, x, re.I)] if assets else []
    # What can be borrowed on them is in proportion too, and is less.
    rates = []
    for heading in headings:
        others = np.array([line.numbers.get(heading, np.nan) for line in assets])
        if at_one_rate(others, values, 1e-3):
            rates.append(float(np.nanmedian(np.abs(others / values))))
    return max(filter(None, rates), default=1.0)
