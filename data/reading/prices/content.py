"""Which columns are assets, where the headings do not say: volumes, counts and bars are not."""

import warnings
from dataclasses import dataclass

import numpy as np

from ...common import ALL_COLUMNS, CHOICES, Floats, Mask, UnclearError, listed
from .bars import all_one_asset, closing_column, inside_bars
from .vocabulary import value_rank

_ROWS_JUDGED = 500
_ENOUGH_ROWS = 10
_MOST_FIELDS = _MOST_TICKS = 8


@dataclass(frozen=True)
class Verdict:
    assets: list[int]
    """The positions of the columns to keep."""
    fields_of_one: bool = False
    """All the columns are about a single asset."""


def judge_columns(values: Floats, names: list[str], headed: bool) -> Verdict:
    """`values` has a row for each date, in order. Raises a question where it cannot decide."""
    if len(names) < 2 or len(values) < _ENOUGH_ROWS:
        return Verdict(list(range(len(names))))
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", RuntimeWarning)  # an empty column has no median
        return _judge(values[-_ROWS_JUDGED:], np.isfinite(values).mean(axis=0) > 0.2, names, headed)


def _judge(values: Floats, has_values: Mask, names: list[str], headed: bool) -> Verdict:
    is_price, is_amount = _prices_and_amounts(values)
    prices = np.flatnonzero(is_price).tolist()
    # An asset that ended early, or has rows of its own, shows no steps here.
    unjudged = np.isfinite(np.diff(values, axis=0)).sum(axis=0) < 3
    if (
        len(prices) == 1
        and not (unjudged & has_values).any()
        and _rest_describes(values, prices[0], is_amount)
    ):
        return Verdict(prices, fields_of_one=True)
    first = values[:, prices[:_MOST_FIELDS]]
    # Among many assets with few rows, some enclose others by chance.
    inside = inside_bars(first) if len(prices) <= _MOST_FIELDS or len(values) >= 30 else None
    if inside is None and not (1 < len(prices) <= _MOST_FIELDS and _related(values, is_price)):
        return Verdict(np.flatnonzero(~is_amount).tolist())

    ranks = {j: rank for j in prices if (rank := value_rank(names[j])) is not None}
    if ranks and len(prices) < _MOST_FIELDS:
        return Verdict([min(ranks, key=ranks.__getitem__)], fields_of_one=True)
    close = closing_column(first, inside or [])
    # A heading in another language may say more than the numbers do, so its reader is asked.
    if close is not None and len(prices) == 4 and not headed:
        return Verdict([prices[close]], fields_of_one=True)
    likely = [] if close is None else [names[prices[close]]]
    what = "several figures" if inside is None else "the open, high, low and close"
    hint = f" ({likely[0]} moves like it)" if likely else ""
    raise UnclearError(
        f"The columns look like {what} of one asset. Which column is the closing price{hint}? "
        f'Choose "{ALL_COLUMNS}" if each is an asset.',
        "column",
        dict.fromkeys([*likely, *names, ALL_COLUMNS]),
    )


def _prices_and_amounts(values: Floats) -> tuple[Mask, Mask]:
    """Prices move in small steps. Amounts are volumes, flows of money and counts of shares."""
    size = np.nanmedian(np.abs(values), axis=0)
    signed = np.sum(values < 0, axis=0) > 0.1 * np.isfinite(values).sum(axis=0)
    levels = np.log(np.where(values > 0, values, np.nan))
    steps = np.abs(np.diff(levels, axis=0))
    step = np.nanmedian(steps, axis=0)
    is_price = ~signed & (step < 0.3) & (np.nanmax(steps, axis=0) > 0) & (size > 0)
    if not is_price.any():
        return is_price, np.zeros_like(is_price)
    calmest = np.nanmean(steps, axis=0)[is_price & (step > 0)].min(initial=1)
    whole = ~np.any(values % 1 > 0, axis=0)
    leap = np.nanmedian(np.where(steps > 0, steps, np.nan), axis=0)
    # A volume falls back to its usual size. A price stays where it has moved to.
    roughness = np.nanmean(steps**2, axis=0) / np.nanvar(levels, axis=0)
    restless = (roughness > max(0.5, 18 / len(values))) | (whole & (leap > 0.25))
    volume = ~signed & (whole | (size > 1000)) & restless & (leap > max(0.1, 4 * calmest))
    # A price quoted in coarse ticks leaps too, but between a few levels.
    varied = np.sum(np.diff(np.sort(values, axis=0), axis=0) > 0, axis=0) >= _MOST_TICKS
    volume &= varied
    still = np.sum(steps == 0, axis=0) > 0.2 * np.isfinite(steps).sum(axis=0)
    in_lots = ~np.any(values % 1000 > 0, axis=0)
    moving = is_price & ~volume & ~whole
    large = size > max(1e5, 1000 * size[moving].max()) if moving.any() else size > 1e7
    amounts = volume | (signed & (size > 1000)) | (whole & large & (still | in_lots))
    is_price &= ~amounts
    return is_price, amounts & is_price.any()


def _rest_describes(values: Floats, price: int, is_amount: Mask) -> bool:
    """Whether the other columns are about the one price: amounts, or its own change."""
    change = np.diff(np.log(values[:, price]))
    return bool(is_amount.any()) or any(_correlation(change, x[1:]) > 0.98 for x in values.T)


def _related(values: Floats, is_price: Mask) -> bool:
    """Whether what moves like several prices may be one asset's: its bid and ask, or its size."""
    prices, others = values[:, is_price], values[:, ~is_price][:, :_MOST_FIELDS]
    if all_one_asset(prices) or _dwarf_one_price(prices):
        return True
    # Net assets are the price times a count.
    counts = np.column_stack([others, prices]) if prices.shape[1] > 2 else others
    return any(
        np.nanmedian(np.abs(ratio / np.nanmedian(ratio) - 1))
        < 0.05 * np.nanmedian(np.abs(np.diff(np.log(price))))
        for i, total in enumerate(prices.T)
        for price in np.delete(prices, i, axis=1).T
        for number in counts.T
        if np.nanmedian(total) > 1000 * np.nanmedian(price) and np.nanmedian(number) > 1000
        for ratio in [total / (price * number)]
    )


def _dwarf_one_price(prices: Floats) -> bool:
    """Counts and totals that drift smoothly differ from a price only by their size."""
    size, whole = np.nanmedian(prices, axis=0), ~np.any(prices % 1 > 0, axis=0)
    least = size.argmin()
    huge = size > np.where(whole, max(1e4, 300 * size[least]), max(5e5, 5000 * size[least]))
    return bool(huge.sum() == len(size) - 1 and not whole[least])


def _correlation(first: Floats, second: Floats) -> float:
    both = np.isfinite(first) & np.isfinite(second)
    return float(np.corrcoef(first[both], second[both])[0, 1]) if both.sum() > 5 else 0.0


def refuse_matrix(values: Floats, names: list[str]) -> None:
    """A covariance matrix has no history in it, though its columns can pass for prices."""
    n = len(values)
    # A column or two of means or volatilities may stand beside it, or a row of them below.
    for size in {min(n, values.shape[1]), n} if abs(values.shape[1] - n) <= 2 else ():
        for left in range(values.shape[1] - size + 1):
            square = values[:size, left : left + size]
            above, below = (part[np.triu_indices(size, 1)] for part in (square, square.T))
            halved = size > 3 and (np.isnan(above).all() or np.isnan(below).all())
            mirrored = size > 1 and np.allclose(above, below, rtol=1e-3, atol=0)
            if (np.diag(square) > 0).all() and (halved or mirrored):
                raise ask_for_units(names)


def ask_for_units(names: list[str]) -> UnclearError:
    return UnclearError(
        f"This is a covariance or correlation matrix of {listed(names, 3)}, not a history. Which "
        "units is it in? A volatility of 20% is 20 in percent, with a variance of 400, and 0.2 as "
        "a fraction, with 0.04. Mixed is 20 with 0.04.",
        "moments",
        CHOICES["moments"],
    )
