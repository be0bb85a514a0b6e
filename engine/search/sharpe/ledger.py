"""What is known so far: for each size, the best support found and the best bound on H²."""

import threading

import numpy as np

from ...common import Floats, Ints, frozen
from .problem import Problem

# A size is proven when no support can beat its incumbent's H² by more than this fraction.
TOLERANCE = 1e-9
# A smaller gain than this is rounding, and does not displace an incumbent.
ROUNDING = 1e-12


class Ledger:
    """Safe to share between threads. Values only rise and bounds only fall."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._lock = threading.Lock()
        n_sizes = problem.n_assets + 1
        self.value = np.full(n_sizes, -1.0)
        self.value[: problem.n_pinned] = 0.0
        self.bound = np.zeros(n_sizes)
        self._net = np.zeros(n_sizes)
        self.supports = [frozen(np.zeros(0, np.int64))] * n_sizes
        self._in_market = list(self.supports)
        self.bound[problem.n_pinned :] = np.inf
        self.improvements = 0

    def offer(self, support: Ints) -> float:
        """Value a support afresh, keep it where it is the best, and return its H²."""
        value, direction = self._problem.value(support)
        used = (direction != 0) | self._problem.pinned[support]
        self.record(support[used], value, direction[used])
        return value

    def record(self, support: Ints, value: float, direction: Floats) -> None:
        size = len(support)
        net = (direction / self._problem.volatility[support]).sum() / np.sqrt(value or 1.0)
        with self._lock:
            beaten = int(np.searchsorted(self.value[size:], value / (1 + ROUNDING)))
            # A smaller support also takes over from a larger one that only ties with it.
            while size + beaten < len(self.value) and self._ties(size + beaten, size, value):
                beaten += 1
            if beaten == 0:
                return
            sizes, ordered = slice(size, size + beaten), frozen(np.sort(support))
            self.value[sizes], self._net[sizes] = value, net
            self.supports[sizes] = [ordered] * beaten
            self._in_market[sizes] = [frozen(self._problem.universe[ordered])] * beaten
            self.improvements += 1

    def _ties(self, held_at: int, size: int, value: float) -> bool:
        return len(self.supports[held_at]) > size and self.value[held_at] <= value * (1 + ROUNDING)

    def cap(self, size: int, bound: float) -> None:
        """A bound for one size holds for every smaller one."""
        with self._lock:
            np.minimum(self.bound[: size + 1], bound, out=self.bound[: size + 1])

    def cap_from(self, first_size: int, bounds: Floats) -> None:
        """Increasing bounds for `first_size` and the sizes after it."""
        with self._lock:
            sizes = slice(first_size, first_size + len(bounds))
            np.minimum(self.bound[sizes], bounds, out=self.bound[sizes])

    def cutoff(self, size: int) -> float:
        """Supports with an H² up to this are of no interest."""
        return float(self.value[size] * (1 + TOLERANCE))

    def snapshot(self) -> tuple[tuple[Ints, ...], Floats, Floats, Floats]:
        """Supports as positions in the market, Sharpe ratios, their bounds, and net exposures."""
        with self._lock:
            proven = self.bound <= self.value * (1 + 2 * TOLERANCE)
            bound = np.where(proven, self.value, self.bound)
            return tuple(self._in_market), np.sqrt(self.value), np.sqrt(bound), self._net.copy()
