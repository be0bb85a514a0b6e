"""How large a change of choices is, so that remedies can be offered smallest first."""

from collections.abc import Iterator
from typing import NamedTuple

from sparse_frontier.study.options import Choices

# A risk budget is wild if it more than doubles, to over this many percent a year.
WILD_RISK = 30.0
# The goal is what the user is after, so moving it counts for more than moving a limit.
GOAL_WEIGHT = 2.0
# For a figure that was automatic, and so is not among the choices.
_UNKNOWN_SHARE = 0.5
_GOAL = {"model", "least_risk", "max_sharpe", "risk_budget", "target"}
_BY_NAME = ("group", "exposure")


class ChangeSize(NamedTuple):
    """Sizes compare field by field, in this order."""

    n_changes: int
    wild_risk: bool
    n_dropped: int  # what is lifted or switched, and not merely moved
    distance: float  # each moved figure's change, as a share of the larger of its two values


def changed_options(before: Choices, after: Choices) -> set[str]:
    """The names of the options that differ."""
    return {name for name in Choices.declared() if getattr(before, name) != getattr(after, name)}


def change_size(before: Choices, after: Choices) -> ChangeSize:
    """The size of the change. Options that state the goal count as one."""
    names = changed_options(before, after)
    shares = [share for name in names - _GOAL for share in _shares(name, before, after)]
    if goal := names & _GOAL:
        moved = [share for name in goal for share in _shares(name, before, after)]
        shares.append(None if None in moved else GOAL_WEIGHT * max(filter(None, moved)))
    wild = (after.risk_budget or 0.0) > max(2 * (before.risk_budget or 0.0), WILD_RISK)
    return ChangeSize(len(shares), wild, shares.count(None), sum(filter(None, shares)))


def _shares(name: str, before: Choices, after: Choices) -> Iterator[float | None]:
    """How far each figure of an option moves, or None for one that is dropped."""
    old, new = getattr(before, name), getattr(after, name)
    if name not in _BY_NAME:
        yield _share(old, new)
        return
    kept = {limit.name: limit for limit in new}
    for limit in old:
        for side in ("least", "most"):
            figure = getattr(kept.get(limit.name), side, None)
            if figure != getattr(limit, side):
                yield _share(getattr(limit, side), figure)


def _share(old: object, new: object) -> float | None:
    if isinstance(new, bool) or not isinstance(new, int | float):
        return None
    if not isinstance(old, int | float):
        return _UNKNOWN_SHARE
    return abs(new - old) / max(abs(old), abs(new))
