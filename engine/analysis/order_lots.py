"""The search for the whole lots that lie closest to exact positions, and can be paid for.

The distance is the sum of every position's gap from its aim, the trading cost, and any cash that
the portfolio would have invested. Positions are settled one at a time, the dearest lot first, so
that cheaper ones can make up for it. After each, the most promising drafts go on: a beam search.
Unlike a general integer solver it takes a short, fixed number of steps, so it needs no time limit,
and every page and command gets the same orders.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..common import Floats, Ints
from .order_book import Book
from .order_limits import Overshoot

# The drafts that go on, shared out over the positions so that a large account is quick too.
_DRAFTS_IN_ALL = 10_000
_FEWEST_DRAFTS = 30
_MOST_DRAFTS = 1_000
# Crossing a limit counts this many times as much as the same distance from the aim.
_LIMIT_WEIGHT = 1_000.0
# Among equal distances, squared gaps decide, so that a surplus is spread over the positions.
_TIE_WEIGHT = 1e-3
# In that tie, idle cash counts this many times as much.
_IDLE_CASH_WEIGHT = 50.0
# Of drafts whose cash differs by less than this part of a lot, only the best goes on.
_ALIKE = 0.01
# Positions stray more than a lot from their aims only to gain this fraction of wealth.
WORTH_STRAYING = 0.0025


@dataclass(frozen=True, eq=False)
class Aim:
    """Exact positions that leave `least_cash` or more, and the range of each. All in units."""

    units: Floats
    lowest: Floats
    highest: Floats
    least_cash: float
    invests_all: bool  # cash that is left over should go into the positions


@dataclass(frozen=True, eq=False)
class _Drafts:
    """A row for each. Positions that are not settled yet count as being at their aim."""

    surplus: Floats  # money, beyond the cash that the aim leaves
    distance: Floats  # of the settled positions, as a fraction of wealth
    totals: Floats  # that the mandate limits

    def rows(self, which: Ints) -> "_Drafts":
        return _Drafts(self.surplus[which], self.distance[which], self.totals[which])


def lot_below(book: Book, units: Floats, at: int | slice = slice(None)) -> Floats:
    """The greatest positions, up to `units`, that an order of whole lots reaches.

    A position that changes sides is closed to its last fraction, and opened in whole lots.
    """
    start = np.where(book.held[at] * book.weight[at] < 0, 0.0, book.held[at])
    return start + np.floor((units - start) / book.lot[at]) * book.lot[at]


def closest_lots(book: Book, aim: Aim, limits: Overshoot) -> Floats:
    """The units of each position after the trades: a lot next to its aim, if that will do."""
    below = lot_below(book, aim.units)
    lowest, highest = np.clip([below, below + book.lot], aim.lowest, aim.highest)
    near, near_score = _search(book, replace(aim, lowest=lowest, highest=highest), limits)
    free, free_score = _search(book, aim, limits)
    gain = near_score - free_score
    if aim.invests_all:
        gain += (book.cash_after(near) - book.cash_after(free)) / book.wealth
    return free if gain > WORTH_STRAYING else near


def _search(book: Book, aim: Aim, limits: Overshoot) -> tuple[Floats, float]:
    """The best units found within the aim's ranges, and their distance with what they cross."""
    dearest_first = np.argsort(-book.price * book.lot, kind="stable")
    order = dearest_first[(aim.lowest < aim.highest)[dearest_first]]
    width = int(np.clip(_DRAFTS_IN_ALL // max(len(order), 1), _FEWEST_DRAFTS, _MOST_DRAFTS))
    spare_cash = max(book.cash_after(aim.units) - aim.least_cash, 0.0) + book.noise
    can_free = book.outlay(aim.units) - book.outlay(aim.lowest)
    least_gap = _gap_to_nearest_lot(book, aim)

    totals = limits.totals(aim.units * book.price / book.wealth)
    drafts = _Drafts(np.zeros(1), np.zeros(1), totals[None, :])
    steps = []
    best_score = 0.0
    for n_settled, position in enumerate(order.tolist(), 1):
        later = order[n_settled:]
        parents, units = _candidates(book, aim, position, drafts.surplus, len(later))
        drafts = _settle(book, aim, limits, position, drafts.rows(parents), units)

        cash_gap = np.abs(drafts.surplus) / book.wealth
        if not aim.invests_all:  # then only what goes below the least cash must be made up
            cash_gap = (-drafts.surplus - spare_cash).clip(min=0) / book.wealth
        spread = 1 / len(later) if len(later) else _IDLE_CASH_WEIGHT
        to_come = np.maximum(cash_gap, least_gap[later].sum()) + _TIE_WEIGHT * spread * cash_gap**2
        score = drafts.distance + to_come + _LIMIT_WEIGHT * limits.of_totals(drafts.totals)
        payable = drafts.surplus + can_free[later].sum() + spare_cash >= 0
        score[~payable] = np.inf

        resolution = _ALIKE * book.price[position] * book.lot[position]
        best = _best_of_each_kind(score, np.floor(drafts.surplus / resolution))[:width]
        drafts = drafts.rows(best)
        best_score = float(score[best[0]])
        steps.append((position, parents[best], units[best]))

    found = aim.units.copy()
    draft = 0
    for position, parents, units in reversed(steps):
        found[position] = units[draft]
        draft = parents[draft]
    return found, best_score


def _gap_to_nearest_lot(book: Book, aim: Aim) -> Floats:
    """The least that each position must add to the distance."""
    below = lot_below(book, aim.units)
    sides = np.clip([below, below + book.lot], aim.lowest, aim.highest)
    return np.abs(sides - aim.units).min(axis=0) * book.price / book.wealth


def _candidates(
    book: Book, aim: Aim, position: int, surplus: Floats, n_later: int
) -> tuple[Ints, Floats]:
    """Positions to try after each draft: the row of the draft, and the units.

    They are the lots around the aim, around the aim with an even part of the draft's surplus or
    deficit, and around the aim with all of it. The last keeps a draft that can be paid for alive.
    """
    exact = aim.units[position]
    cost_rate = book.cost_rate if exact > book.held[position] else -book.cost_rate
    extra = surplus / (book.price[position] * max(1 + cost_rate, 1e-9))
    wanted = exact + np.outer(extra, [0, 0, 0, 0, 1 / (n_later + 1), 1, 1])
    lots_more = np.array([-1, 0, 1, 2, 0, 0, 1])
    units = lot_below(book, wanted, position) + lots_more * book.lot[position]
    parents = np.repeat(np.arange(len(surplus)), len(lots_more))
    return parents, units.clip(aim.lowest[position], aim.highest[position]).ravel()


def _settle(
    book: Book, aim: Aim, limits: Overshoot, position: int, drafts: _Drafts, units: Floats
) -> _Drafts:
    """Each draft, with the position at its entry of `units`."""
    exact = aim.units[[position]]
    to_weight = book.price[position] / book.wealth
    weights = units * to_weight
    gap = np.abs(units - exact) * to_weight
    cost = book.cost_rate * np.abs(units - book.held[position]) * to_weight
    crossing = _LIMIT_WEIGHT * limits.of_position(position, weights)
    return _Drafts(
        drafts.surplus + book.outlay(exact, position) - book.outlay(units, position),
        drafts.distance + gap + _TIE_WEIGHT * gap**2 + cost + crossing,
        drafts.totals + limits.parts(position, weights) - limits.parts(position, exact * to_weight),
    )


def _best_of_each_kind(score: Floats, kind: Floats) -> Ints:
    """The row with the lowest score among those of each `kind`, the best first."""
    ranking = np.argsort(score, kind="stable")
    _, first_places = np.unique(kind[ranking], return_index=True)
    return ranking[np.sort(first_places)]
