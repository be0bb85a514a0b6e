"""What the errors of held-out figures must allow for, because the folds share their rows.

Each run helps to fit the other four. A lucky asset is therefore chosen by one run and rewarded by
another, and the other way round, so the same luck is counted twice. An error that takes the
weights as given counts it once.
"""

import math
from dataclasses import dataclass

from ..common import Floats, standard_error

TWICE_THE_VARIANCE = math.sqrt(2)
# Fits that ignore the means need less. In simulations their leads scatter up to 1.13 times as
# widely as the bootstrap says, and this keeps the verdicts of benchmarks/false_winners.py in hand.
WITHOUT_THE_MEANS = 1.2


@dataclass(frozen=True)
class Overlap:
    """What each fit learns from the rows on which the other fits are judged.

    Chance in the means moves a Sharpe ratio, and chance in the covariance moves a volatility.
    """

    means: bool = False
    covariance: bool = False

    @property
    def on_ratio(self) -> float:
        """The factor on the error of a difference between Sharpe ratios."""
        if self.means:
            return TWICE_THE_VARIANCE
        return WITHOUT_THE_MEANS if self.covariance else 1.0

    @property
    def on_volatility(self) -> float:
        """The factor on the error of a difference between volatilities."""
        return TWICE_THE_VARIANCE if self.covariance else 1.0

    def ratio_error(self, influence: Floats, equal_weights: Floats) -> float:
        """The standard error of one Sharpe ratio, from each row's influence on it.

        The luck that it shares with `equal_weights` was not chosen, so only the rest counts twice.
        """
        error = standard_error(influence)
        if not self.means:
            return error
        slope = float(influence @ equal_weights) / (float(equal_weights @ equal_weights) or 1.0)
        return math.hypot(error, standard_error(influence - slope * equal_weights))


# Of fixed weights, and of a walk forward, in which no row helps to fit an earlier one.
NO_OVERLAP = Overlap()
