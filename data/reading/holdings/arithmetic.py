"""Quantity × price = value finds those three columns under any heading."""

import itertools
import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from ...common import Floats, Mask
from ..cells.patterns import CURRENCY
from .currencies import code_in
from .headings import ANY_QUANTITY, COST, NO_HOLDING, is_in_percent, unaccented
from .sections import Section

CONTRACT = 100.0
FACE_VALUE = 0.01
_LEAST_VALUE = 20
MOST_ROWS = 60
_MOST_COLUMNS = 24
_RATE_ROUNDING = 5e-4


class Product(NamedTuple):
    """Three columns, by role."""

    shares: int
    price: int
    value: int


def agrees(shares: Floats, price: Floats, value: Floats) -> Mask:
    """Whether the product is the value, but for its sign and the rounding of a statement."""
    return np.abs(np.abs(shares * price) - np.abs(value)) <= 0.006 * np.abs(value) + 0.51


def best_product(
    section: Section, headed: dict[str, int], fixed: Collection[str]
) -> tuple[Product | None, list[int]]:
    """The columns that multiply out, if any do, and the columns that could as well be the value.

    `headed` has the columns that headings suggest. Those of the `fixed` roles are the user's own.
    """
    figures = candidates(section, headed)
    counts = {x: _rows_that_fit(x, figures) for x in _products(figures, headed, fixed)}
    fits = {product: n_rows for product, n_rows in counts.items() if n_rows}
    if not fits:
        return None, []

    def merit(product: Product) -> tuple[bool, int, int, float]:
        as_headed = sum(headed.get(role) == j for role, j in product._asdict().items())
        nearly_all = fits[product] >= 0.7 * max(fits.values())
        shape = _shape(section, product, figures)
        return nearly_all, as_headed, _gain_evidence(product, fits, figures, section), shape

    best = max(fits, key=merit)
    rivals = [x.value for x in fits if x.value != best.value and merit(x)[:3] == merit(best)[:3]]
    return best, [
        j for j in rivals if not np.allclose(figures[j], figures[best.value], 1e-3, 1, True)
    ]


def at_one_rate(first: Floats, second: Floats, tolerance: float) -> bool:
    """Whether most rows, and at least two, have the same ratio, as an exchange rate gives them."""
    known = np.isfinite(first * second) & (first * second != 0)
    ratios = np.abs(first[known] / second[known])
    alike = np.isclose(ratios[:, None], ratios, rtol=tolerance, atol=0).sum(axis=1).max(initial=0)
    return bool(alike > 1 and 2 * alike >= len(ratios))


def converted_product(section: Section, columns: dict[str, int]) -> dict[str, int]:
    """The quantity and the value that go with a price in another currency, if one pair does.

    A weight is in proportion too, so a value must be headed as one, or name its currency.
    """
    figures = candidates(section, columns)
    if columns.get("price") not in figures:
        return {}
    price = figures[columns["price"]]
    free = [j for j in figures if j not in columns.values()]
    quantities = [columns["shares"]] if "shares" in columns else free
    in_money = [j for j in free if code_in(section.headings[j])]
    values = [columns["value"]] if "value" in columns else in_money
    pairs = [
        {"shares": j, "value": k}
        for j, k in itertools.product(quantities, values)
        if j != k and {j, k} <= figures.keys()
        if at_one_rate(figures[k], figures[j] * price, _RATE_ROUNDING)
    ]
    return pairs[0] if len(pairs) == 1 else {}


def candidates(section: Section, headed: dict[str, int]) -> dict[int, Floats]:
    """The top of each numeric column that may be about what is held today."""
    taken = {j for role, j in headed.items() if role not in Product._fields}
    found = {}
    for j, figures in section.figures.items():
        heading = section.headings[j]
        other = re.search(f"{COST}|{NO_HOLDING}", unaccented(heading)) or is_in_percent(heading)
        in_percent = any(cell.endswith("%") for cell in section.cells(j)[:MOST_ROWS])
        if j not in taken and (j in headed.values() or not (other or in_percent)):
            found[j] = figures[:MOST_ROWS]
    return dict(list(found.items())[:_MOST_COLUMNS])


def _products(
    figures: dict[int, Floats], headed: dict[str, int], fixed: Collection[str]
) -> Iterator[Product]:
    """A column can lose the role of its heading to another, but takes no other role itself."""
    role_of = {j: role for role, j in headed.items()}

    def columns_for(role: str) -> list[int]:
        if role in fixed and role in headed:
            return [j for j in figures if j == headed[role]]
        return [j for j in figures if role_of.get(j, role) == role]

    values = [j for j in columns_for("value") if (np.abs(figures[j]) > _LEAST_VALUE).any()]
    for columns in itertools.product(columns_for("shares"), columns_for("price"), values):
        if len(set(columns)) == 3:
            yield Product(*columns)


def _rows_that_fit(product: Product, figures: dict[int, Floats]) -> int:
    """Or 0 if they are too few to be more than chance."""
    shares, price, value = (figures[j] for j in product)
    # One times anything proves nothing, and neither do figures as small as their rounding.
    telling = (np.abs(value) > _LEAST_VALUE) & (shares != 0) & (price > 0) & (price != 1)
    telling &= np.isfinite(shares)
    fit = np.zeros(len(value), dtype=bool)
    for factor in (1.0, CONTRACT, FACE_VALUE):
        fit |= telling & agrees(shares, factor * price, value)
    enough = 2 * fit.sum() >= telling.sum()
    return int((fit & (np.abs(shares) != 1)).sum()) if enough else 0


def _gain_evidence(
    product: Product, fits: Collection[Product], figures: dict[int, Floats], section: Section
) -> int:
    """The cost multiplies out too. It is the one that leaves the gain when taken from the other."""
    rivals = {x.value for x in fits if x.value != product.value}
    value = figures[product.value]
    for rival, gain in ((j, x[:MOST_ROWS]) for j in rivals for x in section.figures.values()):
        difference = value - figures[rival]
        known = np.isfinite(difference) & np.isfinite(gain) & (difference != 0)
        if known.any() and np.allclose(difference[known], gain[known], rtol=0.01, atol=0.02):
            return 1
    return 0


def _shape(section: Section, product: Product, figures: dict[int, Floats]) -> float:
    """How much the quantity looks like one, and the price like a price: they multiply alike."""

    def like_money(j: int) -> float:
        cells = section.cells(j)[:MOST_ROWS]
        signed = any(re.search(CURRENCY, text, re.I) for text in (section.headings[j], *cells))
        fractions = np.mean(figures[j] % 1 > 0) > 0.5
        cents = any(re.search(r"[.,]\d\d$", cell) for cell in cells)
        round_lots = np.mean(figures[j] % 100 == 0) > 0.5
        counts = re.search(ANY_QUANTITY, unaccented(section.headings[j])) is not None
        return 8 * (signed - counts) + 4 * int(fractions) + 2 * int(cents) - int(round_lots)

    comes_first = product.shares < product.price
    return like_money(product.price) - like_money(product.shares) + (0.5 if comes_first else 0.0)
