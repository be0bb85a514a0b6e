"""What each strategy holds on the eve of a rebalance, where its next portfolio depends on that."""

import numpy as np

from ..common import Floats
from .history import History
from .period import hold
from .plan import Plan, Strategy
from .track import all_weights, kept_if_infeasible
from .window import WindowFit


def carried_forward(
    held: dict[Strategy, Floats], fit: WindowFit, history: History, start: int, plan: Plan
) -> dict[Strategy, Floats]:
    """The weights after trading into `fit` and holding from row `start`.

    A strategy is left out until its first purchase, and after a date that it skips. The next
    portfolio is chosen from these weights, so they must not know whether a halt will end: a holding
    that has no price by then counts as one whose prices have ended.
    """
    tape, nothing = history.tape(plan.periods_per_year), np.zeros(len(history.names))
    after = {}
    for strategy, wanted in fit.decisions.items():
        if strategy in held or wanted.assets.size:
            decision = kept_if_infeasible(wanted, held.get(strategy, nothing), plan)
            target = all_weights(decision, len(nothing))
            after[strategy] = hold(tape, start, target, nothing, plan, foresight=False).last
    return after
