"""The exact values of β at which the number of holdings changes."""

import math
from dataclasses import dataclass

from ..problem import MaxReturn, Setting, SharpePath, SizePath, allowed_sizes


@dataclass(frozen=True)
class Step:
    """`size` is optimal for `low` ≤ β < `high`."""

    size: int
    low: float
    high: float

    @property
    def middle(self) -> float:
        """A β well inside, on a log scale, of a step that does not reach down to zero."""
        return 2 * self.low if math.isinf(self.high) else math.sqrt(self.low * self.high)


def beta_steps(path: SizePath, setting: Setting) -> tuple[Step, ...]:
    """The lower envelope of the lines f_k + β k, smallest size first. `setting.beta` is unused.

    Sizes that no β selects are absent, and an infeasible P1 has no steps. On a path that is not
    proven, the steps are those of the best portfolios found.
    """
    sizes = allowed_sizes(path, setting)
    values = path.values(setting.model).tolist()  # quicker than an array, one at a time
    hull: list[tuple[int, float]] = []  # each size, with the β below which it takes over
    for size in sizes:
        if math.isinf(values[size]):
            continue
        takeover = math.inf
        while hull:
            last, last_takeover = hull[-1]
            takeover = (values[last] - values[size]) / (size - last)
            if takeover < last_takeover:
                break
            hull.pop()
        if takeover > 0:
            hull.append((size, takeover))
    lows = [high for _, high in hull[1:]] + [0.0]
    return tuple(Step(size, low, high) for (size, high), low in zip(hull, lows, strict=False))


def fully_invested_budget(path: SharpePath, setting: Setting) -> float | None:
    """The risk budget T at which the P2 optimum leaves no cash, or None if there is none.

    Changing T can change the holdings, so each size's own such T counts only if that size is still
    optimal there. Of several, the one nearest the current T is returned.
    """
    model = setting.model
    if not isinstance(model, MaxReturn):
        return None

    budgets = []
    for step in beta_steps(path, setting):
        net = float(path.net_exposure[step.size])
        # The size depends on β / T alone, and this step's own T is 1 / net.
        if net > 0 and step.low <= setting.beta * model.risk_budget * net < step.high:
            budgets.append(1 / net)
    return min(budgets, key=lambda budget: abs(budget - model.risk_budget), default=None)
