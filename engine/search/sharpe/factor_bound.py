"""The bound of a factor covariance, which has only as many unknowns as there are factors.

With D = LL' + diag(δ), take Q = LL' and w = L'y. Then on a support of at most k assets

    H² ≤ w'w + (the sum of the k largest scores (r − Lw)_i² / δ_i)

for any w, and pinned assets always score. So no proof depends on how well w was found.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from ...common import Flags, Floats, Ints
from ...market import Factors
from .problem import Problem

# The corner between held and not held is rounded over this fraction of the k-th score, divided by
# k. Neighbouring scores are about as far apart, so more precision would fix no more assets.
SOFTNESS = 0.5
NEWTON_STEPS = 20


class FactorBound(NamedTuple):
    """What one w says about every size."""

    exposure: Floats  # w
    y: Floats
    ranked: Ints  # the assets that are not pinned, best score first
    scores: Floats  # in that order
    bounds: Floats  # for 0, 1, 2 and more places beyond the pinned assets

    def decide(self, slots: int, cutoff: float) -> tuple[Ints, Ints]:
        """The assets that any support above `cutoff` holds, and the others that it might."""
        room, scores = self.bounds[slots] - cutoff, self.scores
        needed = int((scores[:slots] - scores[slots] >= room).sum())
        hopeless = int((scores[slots - 1] - scores[slots:] >= room).sum())
        return self.ranked[:needed], self.ranked[needed : len(scores) - hopeless]


class FactorRelaxation:
    """Finds w by Newton's method, on a bound whose choice of the k largest scores is smoothed."""

    def __init__(self, problem: Problem, factors: Factors) -> None:
        self._root = np.sqrt(factors.specific)
        self._loadings = factors.loadings / self._root[:, None]
        self._mean, self._long_only = problem.mean / self._root, problem.long_only
        self._pinned: Flags = problem.pinned
        self._free = np.flatnonzero(~problem.pinned)

    def solve(self, slots: int, start: Floats | None) -> FactorBound:
        """For more than zero and fewer than all of the free places. `start` is a w nearby."""
        exposure = np.zeros(self._loadings.shape[1]) if start is None else start
        softness = SOFTNESS / (slots + 1)
        for coarse in (0.3, 0.03) if start is None else ():
            exposure = self._descend(exposure, slots, max(coarse, softness))[0]
        exposure, share = self._descend(exposure, slots, softness)

        residual = self._residual(exposure)
        scores = residual**2
        ranked = self._free[np.argsort(-scores[self._free])]
        fixed = exposure @ exposure + scores[self._pinned].sum()
        bounds = np.cumsum(np.concatenate([[fixed], scores[ranked]]))
        return FactorBound(exposure, share * residual / self._root, ranked, scores[ranked], bounds)

    def _residual(self, exposure: Floats) -> Floats:
        residual = self._mean - self._loadings @ exposure
        return np.maximum(residual, 0.0) if self._long_only else residual

    def _descend(self, exposure: Floats, slots: int, softness: float) -> tuple[Floats, Floats]:
        """Minimise w'w + slots · λ + Σ softplus(score − λ). Returns w, and each asset's share."""
        scores = self._residual(exposure)[self._free] ** 2
        knee = np.partition(scores, [-slots - 1, -slots])[-slots - 1 :][:2].mean()
        width = softness * max(knee, 1e-3 * scores.mean(), 1e-30)
        point = np.append(exposure, knee)
        value, residual, share = self._smoothed(point, slots, width)
        for _ in range(NEWTON_STEPS):
            step, decrease = self._newton_step(point, slots, width, residual, share)
            if not decrease > 0.1 * width:
                break
            for length in 0.3 ** np.arange(12):
                trial = self._smoothed(point + length * step, slots, width)
                if trial[0] <= value - 0.1 * length * decrease:
                    break
            else:
                break
            point, (value, residual, share) = point + length * step, trial
        return point[:-1], share

    def _smoothed(self, point: Floats, slots: int, width: float) -> tuple[float, Floats, Floats]:
        exposure, knee = point[:-1], point[-1]
        residual = self._residual(exposure)
        excess = (residual**2 - knee) / width
        share = np.where(self._pinned, 1.0, expit(excess))
        softplus = np.maximum(excess, 0) - np.log(np.maximum(share, 1 - share))
        terms = np.where(self._pinned, residual**2, width * softplus)
        return float(exposure @ exposure + slots * knee + terms.sum()), residual, share

    def _newton_step(
        self, point: Floats, slots: int, width: float, residual: Floats, share: Floats
    ) -> tuple[Floats, float]:
        used = np.flatnonzero(share > 1e-9)
        loadings, residual, share = self._loadings[used], residual[used], share[used]
        spare = slots + self._pinned.sum() - share.sum()
        gradient = np.append(2 * (point[:-1] - (share * residual) @ loadings), spare)
        slopes = np.column_stack([2 * residual[:, None] * loadings, np.ones(len(used))])
        hessian = (slopes.T * (share * (1 - share) / width)) @ slopes
        scoring = share * (residual != 0)
        hessian[:-1, :-1] += 2 * (np.eye(len(point) - 1) + (loadings.T * scoring) @ loadings)
        hessian[-1, -1] += 0.01 / width  # λ has no curvature while no score is near it
        step = -np.linalg.solve(hessian, gradient)
        return step, float(-gradient @ step)
