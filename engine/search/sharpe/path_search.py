"""The search for the Sharpe path, which answers every setting of a market at once."""

import time
from collections.abc import Sequence

from ...common import frozen
from ...market import Market
from ...problem import (
    UNCONSTRAINED,
    Constraints,
    Setting,
    SharpePath,
)
from ..base import Search
from ..lanes import SERIAL_BLAS
from .explorer import Workshop
from .factor_strategy import FactorStrategy
from .goal import Goal, SettingsGoal
from .ledger import Ledger
from .opening import Opening
from .problem import Problem
from .strategy import Strategy
from .warm_up import compile_kernels


class PathSearch(Search[SharpePath]):
    def __init__(self, market: Market, constraints: Constraints = UNCONSTRAINED) -> None:
        super().__init__(market, constraints)
        compile_kernels()
        start = time.perf_counter()
        with SERIAL_BLAS:
            problem = Problem(market, constraints)
            self._ledger = Ledger(problem)
            self._opening = Opening(problem, self._ledger)
        self._shop = Workshop(problem, self._ledger)
        self._stopping = self._shop.stopping
        self._whole_path = Goal(self._ledger)
        self._settings = SettingsGoal(self._ledger, self.path)
        parts, factors = (self._shop, self._whole_path, self._settings), problem.factors
        strategy = Strategy(*parts) if factors is None else FactorStrategy(*parts, factors)
        self._lanes = strategy.lanes
        self._seconds = time.perf_counter() - start

    def path(self) -> SharpePath:
        supports, *arrays = self._ledger.snapshot()
        sharpe, bound, net = (frozen(array) for array in arrays)
        return SharpePath(
            self.market, self.constraints, supports, sharpe, bound, net, self._seconds
        )

    def _aim(self, settings: Sequence[Setting], whole_path: bool) -> None:
        self._whole_path.active = whole_path
        self._settings.choose(settings)
        if whole_path or not self._finished():
            self._opening.fill_in()

    def _finished(self) -> bool:
        goal = self._whole_path if self._whole_path.active else self._settings
        return len(goal.open_sizes()) == 0
