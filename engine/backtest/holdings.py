"""What each strategy holds on the eve of a rebalance, where its next portfolio depends on that."""

import numpy as np

from ..common import Floats
from .plan import Plan, Strategy
from .track import drifted, kept_if_infeasible
from .window import WindowFit


def carried_forward(
    held: dict[Strategy, Floats], fit: WindowFit, returns: Floats, plan: Plan
) -> dict[Strategy, Floats]:
    """The weights after trading into `fit` and holding through the rows of `returns`.

    A strategy is left out until its first purchase, and after a date that it skips.
    """
    after = {}
    for strategy, decision in fit.decisions.items():
        if strategy in held or decision.assets.size:
            before = held.get(strategy, np.zeros(returns.shape[1]))
            after[strategy] = drifted(kept_if_infeasible(decision, before, plan), returns, plan)
    return after
