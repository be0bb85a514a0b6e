"""Small problems of every kind, and paths that a search has not finished."""

from dataclasses import replace

import numpy as np
import pytest

from engine import Constraints, MaxReturn, MinRisk, Setting, sharpe_path
from engine.market.max_sharpe import tangency
from tests.engine.truth import ANYTHING, random_market

RESTRICTIONS = {
    "free": (ANYTHING, {}),
    "long only": (Constraints(long_only=True), {}),
    "pinned": (Constraints(always=frozenset([2]), never=frozenset([4])), {}),
    "long only, pinned": (Constraints(True, frozenset([0, 3])), {}),
    "two to four": (ANYTHING, {"min_assets": 2, "max_assets": 4}),
    "long only, at least four": (Constraints(long_only=True), {"min_assets": 4}),
}


def every_problem(test):
    test = pytest.mark.parametrize("restriction", RESTRICTIONS)(test)
    return pytest.mark.parametrize("model_type", [MinRisk, MaxReturn])(test)


def problems(model_type, restriction, count=6):
    """Paths and settings, with γ from zero to above what few assets reach."""
    constraints, limits = RESTRICTIONS[restriction]
    for seed in range(count):
        path = sharpe_path(random_market(seed, 6), constraints)
        gamma = path.sharpe[-1] * (0, 0.3, 0.8)[seed % 3]
        beta = 0.02 * (path.sharpe[-1] if model_type is MaxReturn else path.sharpe[-1] ** -2)
        yield path, Setting(model_type(0.9, gamma), beta, **limits)


def unfinished(path, size):
    """The path with a poor support at `size`, and a bound there that is valid but loose."""
    supports, sharpe, bound = list(path.supports), path.sharpe.copy(), path.sharpe_bound.copy()
    spare = np.setdiff1d(np.arange(path.market.n_assets), supports[size])[0]
    supports[size] = np.union1d(supports[size - 1], [spare])
    sharpe[size] = tangency(path.market, supports[size])[0]
    bound[size] = path.sharpe[size + 1]
    return replace(path, supports=tuple(supports), sharpe=sharpe, sharpe_bound=bound)
