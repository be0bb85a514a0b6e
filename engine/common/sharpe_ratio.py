"""A realised Sharpe ratio and its standard error, per row."""

import math

import numpy as np

from .arrays import Floats


def sharpe_with_influence(excess: Floats) -> tuple[float, Floats]:
    """The ratio, and each row's first-order effect on it (the delta method).

    That allows for skew and fat tails, but takes the rows to be independent.
    """
    volatility = float(excess.std(ddof=1))
    if volatility == 0:
        return 0.0, np.zeros(len(excess))
    sharpe, scores = float(excess.mean()) / volatility, (excess - excess.mean()) / volatility
    return sharpe, scores - sharpe / 2 * (scores**2 - 1)


def standard_error(influence: Floats) -> float:
    """Of a ratio, or from the difference of two influences, of the difference of two ratios."""
    return float(influence.std(ddof=1)) / math.sqrt(len(influence))
