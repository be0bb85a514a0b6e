"""The search for the best portfolio of every size for one goal, under any mandate or none."""

import threading
import time
from collections.abc import Sequence

import numpy as np

from ...market import Market
from ...problem import Constraints, MandatePath, Setting, with_least_size
from ..base import Search
from ..lanes import SERIAL_BLAS
from .aim import Aim, SettingsAim
from .ledger import Ledger
from .problem import Problem, weight_unit
from .strategy import Strategy
from .warm_up import compile_kernels


class MandateSearch(Search[MandatePath]):
    """It answers `setting` at any β and any cap on holdings.

    `after` is a search with the same market and constraints, whose δ and portfolios this starts
    from.
    """

    _ledger: Ledger

    def __init__(
        self,
        market: Market,
        constraints: Constraints,
        setting: Setting,
        after: "MandateSearch | None" = None,
    ) -> None:
        super().__init__(market, constraints)
        compile_kernels()
        start = time.perf_counter()
        with SERIAL_BLAS:
            unit = weight_unit(market, constraints, setting.model)
            alike = after is not None and after._ledger.problem.unit == unit
            problem = after._hand_over() if after and alike else Problem(market, constraints, unit)
            least_size = with_least_size(constraints, market, setting)
            self._ledger = Ledger(problem, setting.model, least_size)
        self._whole_path, self._settings = Aim(self._ledger), SettingsAim(self._ledger)
        self._strategy = Strategy(self._ledger, self._whole_path, self._settings, self._stopping)
        self._lanes = self._strategy.lanes
        self._any_will_do = False
        self._seconds = time.perf_counter() - start

    def path(self) -> MandatePath:
        return self._ledger.path(self._seconds)

    @property
    def done(self) -> bool:
        return set(Aim(self._ledger).open_sizes().tolist()) <= self._ledger.stalled

    def find_any(
        self, setting: Setting, seconds: float, cancel: threading.Event | None
    ) -> MandatePath:
        """Search only until the setting has a portfolio, or is proven to have none."""
        self._any_will_do = True
        try:
            return self.run(seconds, cancel, only=[setting], threads=1)
        finally:
            self._any_will_do = False

    def start_from(self, path: MandatePath) -> None:
        """Try first the portfolios of `path`, which has the same assets and constraints."""
        problem = self._ledger.problem
        for size in np.flatnonzero(np.isfinite(path.objective)).tolist():
            assets = np.searchsorted(problem.universe, path.supports[size])
            problem.hints[size] = [(assets, path.positions[size] / problem.unit)]

    def _aim(self, settings: Sequence[Setting], whole_path: bool) -> None:
        self._whole_path.active = whole_path
        self._settings.choose(settings)

    def _finished(self) -> bool:
        sizes = (self._whole_path if self._whole_path.active else self._settings).open_sizes()
        return len(sizes) == 0 or (self._any_will_do and self._ledger.value[sizes[-1]] < np.inf)

    def _hand_over(self) -> Problem:
        ledger = self._ledger
        found = np.flatnonzero(np.isfinite(ledger.value)).tolist()
        ledger.problem.hints = {size: [ledger.best(size)] for size in found}
        return ledger.problem
