"""The highest ratio (μ − γs) / σ under diagonal uncertainty, which has two norms of the weights.

For any ridge ρ, the highest μ / √(σ² + ρs²) is a plain Sharpe ratio φ, in a market with larger
variances. So every portfolio has μ/σ ≤ φ √(1 + ρt²), where t = s/σ. The least of several such
curves, less γt, bounds the ratio, and the next ridge goes where that is highest. See
docs/max-sharpe.md.
"""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..common import Floats, Ints, frozen
from ..market import Market
from ..problem import Constraints, MandatePath, MaxSharpe, Setting, tolerance, with_least_size
from .base import Search
from .lanes import IDLE, SERIAL_BLAS, Job, Lane
from .mandate.aim import Aim, SettingsAim
from .mandate.ledger import Ledger
from .mandate.mandate_search import MandateSearch
from .mandate.problem import Problem, weight_unit
from .mandate.warm_up import compile_kernels

# A ridge is searched for this long at first, and then for as long again as its size has had.
FIRST_TURN_SECONDS, LONGEST_TURN_SECONDS = 0.1, 2.0
MOST_OPEN_SEARCHES = 12
# Ridges are told apart by the share ρ/(1 + ρ). Two that are closer give the same curve.
SAME_SHARE = 1e-7
NEAR_SHARE = 1e-4  # to the best portfolio's own, which then needs no curve for itself
MOST_RIDGES = 60  # of one size; beyond that, only rounding keeps it from a proof


@dataclass(eq=False)
class _Curve:
    """By size, the highest μ / √((1 − share)σ² + share·s²) that is `found`, and its `bound`."""

    share: float
    found: Floats
    bound: Floats

    def hoped_at(self, size: int, spread: float) -> float:
        """The bound on μ/σ at t = `spread`, if nothing better is found."""
        return self.found[size] * math.sqrt(1 - self.share + self.share * spread**2)


class DiagonalRatioSearch(Search[MandatePath]):
    """It answers `setting` at any cap on holdings."""

    def __init__(self, market: Market, constraints: Constraints, setting: Setting) -> None:
        super().__init__(market, constraints)
        compile_kernels()
        start = time.perf_counter()
        with SERIAL_BLAS:
            problem = Problem(market, constraints, weight_unit(market, constraints, setting.model))
            least_size = with_least_size(constraints, market, setting)
            self._ledger = Ledger(problem, setting.model, least_size)
            self._spreads = _range_of_spread(market, problem.universe)
        self._gamma = setting.model.gamma
        self._least_ratio = float(tolerance(market, setting.model, np.zeros(1))[0])
        self._whole_path, self._settings = Aim(self._ledger), SettingsAim(self._ledger)
        self._curves: list[_Curve] = []
        self._searches: dict[_Curve, MandateSearch] = {}  # the latest used is last
        self._seconds_on = np.zeros(problem.n_assets + 1)
        self._own_curves: dict[int, list[_Curve]] = {}  # those searched for each size
        self._lanes = [Lane(self._work())]
        self._seconds = time.perf_counter() - start

    def path(self) -> MandatePath:
        return self._ledger.path(self._seconds)

    @property
    def done(self) -> bool:
        return set(Aim(self._ledger).open_sizes().tolist()) <= self._ledger.stalled

    def _aim(self, settings: Sequence[Setting], whole_path: bool) -> None:
        self._whole_path.active = whole_path
        self._settings.choose(settings)

    def _finished(self) -> bool:
        aim = self._whole_path if self._whole_path.active else self._settings
        return len(aim.open_sizes()) == 0

    def _work(self) -> Job:
        while True:
            size = self._next_size()
            if size is None:
                yield IDLE
                continue
            start = time.perf_counter()
            self._advance(size)
            self._seconds_on[size] += time.perf_counter() - start
            yield None

    def _next_size(self) -> int | None:
        """The open size that has had least time. That of a setting counts a quarter."""
        waited = np.full(len(self._seconds_on), np.inf)
        for aim, weight in ((self._whole_path, 1.0), (self._settings, 0.25)):
            sizes = aim.open_sizes()
            waited[sizes] = weight * self._seconds_on[sizes] - (weight < 1) * FIRST_TURN_SECONDS
        waited[list(self._ledger.stalled)] = np.inf
        size = len(waited) - 1 - int(np.argmin(waited[::-1]))  # the largest bounds the others
        return size if math.isfinite(waited[size]) else None

    def _advance(self, size: int) -> None:
        """Search one ridge for one turn, and publish the portfolio and the bound that it gives."""
        self._publish_bound(size)  # the curves of other sizes may be enough by now
        if self._ledger.bound[size] >= self._ledger.cutoffs[size]:
            return
        curve = self._curve_to_search(size)
        if curve is None:
            self._ledger.stalled.add(size)
            return
        search = self._search_of(curve)
        setting = Setting(MaxSharpe(), max_assets=size, min_assets=self._ledger.least_size)
        seconds = float(np.clip(self._seconds_on[size], FIRST_TURN_SECONDS, LONGEST_TURN_SECONDS))
        path = search.run(seconds, self._stopping, only=[setting], threads=1)
        if size in path.stalled and not path.decides(setting):
            self._ledger.stalled.add(size)
        curve.found = np.maximum(curve.found, -path.objective)
        curve.bound = np.minimum(curve.bound, np.maximum(-path.objective_bound, 0.0))
        if path.decides(setting):
            curve.bound[: size + 1] = curve.bound[: size + 1].clip(max=curve.found[size])
        self._offer(path.supports[size], path.positions[size])
        self._publish_bound(size)

    def _publish_bound(self, size: int) -> None:
        highest, _ = self._peak([each.bound[size] for each in self._curves])
        self._ledger.raise_bound(size, -highest if highest > self._least_ratio else math.inf)

    def _offer(self, support: Ints, positions: Floats) -> None:
        problem = self._ledger.problem
        if len(support):
            assets = np.searchsorted(problem.universe, support)
            self._ledger.offer(assets, positions / problem.unit)

    def _curve_to_search(self, size: int) -> _Curve | None:
        """The curve that does most for the highest point of the bound. It may be a new one."""
        own = self._own_curves.setdefault(size, [])
        unproven = [curve for curve in own if curve.bound[size] > curve.found[size]]
        to_beat = max(-float(self._ledger.cutoffs[size]), self._least_ratio)
        # Were the best portfolio of each of those proven, would that be enough?
        hoped = [(c.found if c in unproven else c.bound)[size] for c in self._curves]
        highest, spread = self._peak(hoped)
        if highest <= to_beat:
            _, spread = self._peak([curve.bound[size] for curve in self._curves])
            return min(unproven, key=lambda curve: curve.hoped_at(size, spread), default=None)
        if len(own) == MOST_RIDGES:
            return None
        share = self._ideal_share(size)
        if any(abs(share - curve.share) < NEAR_SHARE for curve in own):
            share = _touching_share(self._gamma, to_beat, spread)
        own.append(self._curve_at(share))
        return own[-1]

    def _ideal_share(self, size: int) -> float:
        """The ridge whose curve touches the best ratio at the best portfolio's own t."""
        assets, positions = self._ledger.best(size)
        if not assets.size:
            return 0.5
        problem = self._ledger.problem
        risk = math.sqrt(positions @ problem.matrix(assets) @ positions)
        spread = float(np.linalg.norm(positions * problem.volatility[assets])) / risk
        return _touching_share(self._gamma, -float(self._ledger.value[size]), spread)

    def _curve_at(self, share: float) -> _Curve:
        for curve in self._curves:
            if abs(curve.share - share) < SAME_SHARE:
                return curve
        n_sizes = len(self._seconds_on)
        self._curves.append(_Curve(share, np.zeros(n_sizes), np.full(n_sizes, np.inf)))
        return self._curves[-1]

    def _search_of(self, curve: _Curve) -> MandateSearch:
        search = self._searches.pop(curve, None)
        if search is None:
            market = self.market
            covariance = (1 - curve.share) * market.covariance
            np.fill_diagonal(covariance, np.diagonal(market.covariance))
            ridged = replace(market, covariance=frozen(covariance))
            setting = Setting(MaxSharpe(), min_assets=self._ledger.least_size)
            search = MandateSearch(ridged, self.constraints, setting)
            search.start_from(self.path())
        self._searches[curve] = search
        if len(self._searches) > MOST_OPEN_SEARCHES:
            del self._searches[next(iter(self._searches))]
        return search

    def _peak(self, heights: Sequence[float]) -> tuple[float, float]:
        shares = np.array([curve.share for curve in self._curves])
        return highest_ratio(shares, np.array(heights), self._gamma, *self._spreads)


def _range_of_spread(market: Market, assets: Ints) -> tuple[float, float]:
    """The least and the most that t = s/σ can be, from the eigenvalues of the correlations."""
    if not assets.size:
        return 1.0, 1.0
    eigenvalues = np.linalg.eigvalsh(market.correlation(assets))
    return 0.999 / math.sqrt(eigenvalues[-1]), 1.001 / math.sqrt(eigenvalues[0])


def _touching_share(gamma: float, ratio: float, spread: float) -> float:
    """The share whose curve has the slope γ where it passes through `ratio` at t = `spread`."""
    return gamma / (gamma + ratio * spread)


def highest_ratio(
    shares: Floats, heights: Floats, gamma: float, least: float, most: float
) -> tuple[float, float]:
    """The most of minⱼ heightⱼ √(1 − shareⱼ + shareⱼt²) − γt from `least` to `most`, and its t.

    Each curve is convex in t, so that lies at an end or where two curves cross.
    """
    known = np.isfinite(heights)
    if not known.any():
        return math.inf, 1.0
    squares = heights[known] ** 2
    start, slope = squares * (1 - shares[known]), squares * shares[known]  # of lines in t²
    with np.errstate(divide="ignore", invalid="ignore"):
        crossings = (start[:, None] - start) / (slope - slope[:, None])
    inside = crossings[(crossings > least**2) & (crossings < most**2)]
    points = np.append(inside, [least**2, most**2])
    ratios = np.sqrt((start + np.outer(points, slope)).min(axis=1)) - gamma * np.sqrt(points)
    peak = int(np.argmax(ratios))
    return float(ratios[peak]), math.sqrt(points[peak])
