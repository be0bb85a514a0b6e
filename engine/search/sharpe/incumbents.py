"""Good supports before any proof: walks up and down the sizes, with swaps at each."""

from collections.abc import Callable, Generator, Iterator

import numpy as np

from ...common import Flags, Floats, Ints
from .ledger import Ledger
from .problem import Problem
from .swaps import descend, resize, swept_tableau

SWAPS_PER_SIZE = 50


class Walker:
    """Its methods yield after each size. It ignores signs, so it is not for long-only searches."""

    def __init__(self, problem: Problem, ledger: Ledger) -> None:
        self._problem, self._ledger = problem, ledger
        self._random = np.random.default_rng(0)
        self._scratch = np.empty(problem.n_assets)
        self.reached = problem.n_pinned  # sizes up to here have had their first visit

    def up_and_down(self, largest: Callable[[], int]) -> Iterator[None]:
        """Up to the largest size of interest, and down again."""
        self._start(self._ledger.supports[self._problem.n_pinned])
        while self._size < largest():
            self._resize(+1)
            self._improve()
            self.reached = max(self.reached, self._size)
            yield
        self._start(self._ledger.supports[self._size])
        yield from self._drift(-1, patience=self._size)

    def shake(self, size: int, merit: Floats | None) -> Iterator[None]:
        """Rebuild this size from a random start, and walk on from there."""
        random = self._random
        self._start(
            np.union1d(self._random_start(size, merit), np.flatnonzero(self._problem.pinned))
        )
        while self._size < size:
            self._resize(+1)
            yield
        gains = [size] if self._improve() else []
        gains += yield from self._drift(int(random.choice([-1, 1])), patience=2 + size // 4)
        for start, step in ((min(gains), -1), (max(gains), +1)) if gains else ():
            self._start(self._ledger.supports[start])
            yield from self._drift(step, patience=4)

    def _random_start(self, size: int, merit: Floats | None) -> Ints:
        """Roughly the assets of most merit in a relaxation, or else part of a larger incumbent."""
        random, pinned = self._random, self._problem.pinned
        slots = size - self._problem.n_pinned
        if merit is not None and random.random() < 0.7:
            ranked = np.argsort(-merit * random.lognormal(0, 0.4, len(merit)))
            return ranked[~pinned[ranked]][:slots]
        larger = min(int(size * random.uniform(1.3, 2)) + 1, self._problem.n_assets)
        shuffled = random.permutation(self._ledger.supports[larger])
        return shuffled[~pinned[shuffled]][: int(slots * random.uniform(0.4, 1))]

    def _drift(self, step: int, patience: int) -> Generator[None, None, list[int]]:
        """Walk until `patience` sizes in a row bring nothing. Returns the sizes that improved."""
        gains, misses = [], 0
        problem = self._problem
        while misses < patience and problem.n_pinned < self._size + step < problem.n_assets:
            self._resize(step)
            misses += 1
            if self._improve():
                gains.append(self._size)
                misses = 0
            yield
        return gains

    def _start(self, support: Ints) -> None:
        self._tableau, self._size = swept_tableau(self._problem, support), len(support)
        self._inside: Flags = np.zeros(self._problem.n_assets, dtype=bool)
        self._inside[support] = True

    def _resize(self, step: int) -> None:
        resize(self._tableau, self._inside, self._problem.pinned, step > 0)
        self._size += step

    def _improve(self) -> bool:
        descend(self._tableau, self._inside, self._problem.pinned, self._scratch, SWAPS_PER_SIZE)
        best = self._ledger.cutoff(self._size)
        # The tableau drifts, so its value only decides whether the ledger should take a look.
        return bool(
            -self._tableau[-1, -1] > best
            and self._ledger.offer(np.flatnonzero(self._inside)) > best
        )
