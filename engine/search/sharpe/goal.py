"""What a search is asked to establish."""

from collections.abc import Callable, Sequence

import numpy as np

from ...common import Floats, Ints
from ...problem import Setting, SharpePath, sharpe_to_win
from .ledger import TOLERANCE, Ledger


class Goal:
    """For each size, an H² that the bound must come down to. This one proves every size."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self.active = True

    def targets(self) -> Floats:
        return self._ledger.value

    def open_sizes(self) -> Ints:
        if not self.active:
            return np.zeros(0, np.int64)
        enough = np.maximum(self.targets(), self._ledger.value * (1 + 2 * TOLERANCE))
        return np.flatnonzero(self._ledger.bound > enough)

    def widest(self, sizes: Ints) -> int:
        """The size whose bound is the furthest above its target."""
        return int(sizes[np.argmin(self.targets()[sizes] / self._ledger.bound[sizes])])


class SettingsGoal(Goal):
    """Proves some settings: other sizes need only be shown too poor to win."""

    def __init__(self, ledger: Ledger, path: Callable[[], SharpePath]) -> None:
        super().__init__(ledger)
        self._path = path
        self._cached: tuple[object, Floats] = (None, ledger.value)
        self.choose(())

    def choose(self, settings: Sequence[Setting]) -> None:
        self._settings = tuple(settings)
        self.active = bool(settings)

    def targets(self) -> Floats:
        settings = self._settings
        key = (settings, self._ledger.improvements)
        cached_key, targets = self._cached
        if key != cached_key:
            path = self._path()
            needed = np.full(path.max_size + 1, np.inf)
            for setting in settings:
                np.minimum(needed, sharpe_to_win(path, setting), out=needed)
            targets = needed**2 * (1 - 1e-14)  # so that the square root rounds the right way
            self._cached = (key, targets)
        return targets
