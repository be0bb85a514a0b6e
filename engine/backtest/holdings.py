"""What each strategy holds on the eve of a rebalance, where its next portfolio depends on that."""

import numpy as np

from ..common import Floats
from .history import History
from .plan import Plan, Strategy
from .track import drifted, kept_if_infeasible
from .window import WindowFit


def carried_forward(
    held: dict[Strategy, Floats], fit: WindowFit, history: History, start: int, plan: Plan
) -> dict[Strategy, Floats]:
    """The weights after trading into `fit` and holding from row `start`.

    A strategy is left out until its first purchase, and after a date that it skips.
    """
    after = {}
    for strategy, decision in fit.decisions.items():
        if strategy in held or decision.assets.size:
            before = held.get(strategy, np.zeros(len(history.names)))
            after[strategy] = drifted(
                kept_if_infeasible(decision, before, plan), history, start, plan
            )
    return after
