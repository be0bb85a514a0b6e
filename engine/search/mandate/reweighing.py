"""The objective of a chosen set of assets under a mandate, with no search."""

import math

import numpy as np

from ...common import Floats, Ints
from ...market import Market
from ...problem import Constraints, Model
from .ledger import Ledger
from .problem import Problem, weight_unit
from .workspace import NONE


class Reweighing:
    def __init__(self, market: Market, constraints: Constraints, model: Model) -> None:
        problem = Problem(market, constraints, weight_unit(market, constraints, model))
        self._ledger = Ledger(problem, model, least_size=0)

    def objective(self, assets: Ints, near: Floats) -> float:
        """Before β, and infinite if they cannot meet the mandate.

        `assets` are positions in the market. Each is held in the way nearest to its `near` weight.
        """
        problem = self._ledger.problem
        among = np.searchsorted(problem.universe, assets)
        left_out = np.delete(problem.choices, among)
        if np.isinf(problem.least[among]).any() or (left_out < NONE).any():
            return math.inf
        value = self._ledger.offer(among, near / problem.unit)
        return value if value > -math.inf else math.inf  # the solver found no weights
