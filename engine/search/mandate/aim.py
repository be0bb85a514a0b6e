"""What a search is asked to establish."""

from collections.abc import Sequence

import numpy as np

from ...common import Floats, Ints
from ...problem import Setting
from .leaf import MANY_ASSETS
from .ledger import Ledger


class Aim:
    """For each size, an objective that the bound must come up to. This one proves every size."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self.active = True
        self._open: tuple[object, Ints] = (None, np.zeros(0, np.int64))

    @property
    def needs_largest(self) -> bool:
        """Whether solving the largest size by itself is likely to save time."""
        return self._ledger.problem.n_assets >= MANY_ASSETS

    def targets(self) -> Floats:
        return self._ledger.cutoffs

    def open_sizes(self) -> Ints:
        """The sizes that need work. Every lane asks after every step, so they are remembered."""
        if not self.active:
            return np.zeros(0, np.int64)
        targets, bound = np.minimum(self.targets(), self._ledger.cutoffs), self._ledger.bound.copy()
        key, (known, sizes) = (targets.tobytes(), bound.tobytes()), self._open
        if key != known:
            # A larger size whose target is as high settles a smaller one too.
            above = np.append(np.maximum.accumulate(targets[::-1])[-2::-1], -np.inf)
            sizes = np.flatnonzero((bound < targets) & (targets > above))
            self._open = key, sizes
        return sizes


class SettingsAim(Aim):
    """Proves some settings: other sizes need only be shown too poor to win."""

    def __init__(self, ledger: Ledger) -> None:
        super().__init__(ledger)
        self._cached: tuple[object, Floats] = (None, ledger.cutoffs)
        self.choose(())

    def choose(self, settings: Sequence[Setting]) -> None:
        self._settings = tuple(settings)
        self.active = bool(settings)

    @property
    def needs_largest(self) -> bool:
        return any(setting.beta == 0 for setting in self._settings)

    def targets(self) -> Floats:
        settings = self._settings
        key = (settings, self._ledger.improvements)
        cached_key, targets = self._cached
        if key != cached_key:
            path = self._ledger.path(0.0)
            targets = np.full(path.max_size + 1, -np.inf)
            for setting in settings:
                np.maximum(targets, path.objective_to_win(setting), out=targets)
            self._cached = (key, targets)
        return targets
