"""From the fits of all folds to held-out Sharpe ratios, and what they can tell apart."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..common import Floats, sharpe_with_influence, standard_error
from ..market import scale_root
from ..problem import Setting
from .folds import Procedure
from .held_out import hold_out
from .search import Fit

# A difference within this many standard errors may be chance.
STANDARD_ERRORS = 2.0


@dataclass(frozen=True)
class SizeEvidence:
    """The Sharpe ratios of the best portfolios of at most `size` holdings.

    A run whose fit has no such portfolio is spent in cash, and is no part of `fitted`.
    """

    size: int
    fitted: float
    held_out: float
    error: float  # the standard error of `held_out`
    proven: bool  # in every fit
    runs_held: int
    volatility: float  # held out, in percent
    like_best: bool = True  # it cannot be told from the best size

    @property
    def shortfall(self) -> float:
        """The mean ratio of the fits on their own rows, less the held-out one."""
        return max(self.fitted - self.held_out, 0.0)

    def rescaled(self, factor: float) -> "SizeEvidence":
        return replace(
            self,
            fitted=scale_root(self.fitted, factor),
            held_out=scale_root(self.held_out, factor),
            error=scale_root(self.error, factor),
            volatility=scale_root(self.volatility, factor),
        )


@dataclass(frozen=True)
class Evidence:
    """Sharpe ratios are per unit of the procedure's time. Sizes that were never held are absent."""

    sizes: tuple[SizeEvidence, ...]
    equal_weights: float
    equal_weights_error: float
    like_equal_weights: bool  # the best size cannot be told from them
    proven: bool  # of the absent sizes too
    equal_weights_volatility: float

    @property
    def best(self) -> SizeEvidence | None:
        """Of those held in the most runs, the size that held out best. The smaller wins a tie."""
        return max(self.sizes, key=_merit, default=None)

    @property
    def beats_luck(self) -> bool:
        best = self.best
        return best is not None and best.held_out > STANDARD_ERRORS * best.error

    def at(self, size: int) -> SizeEvidence | None:
        return next((each for each in self.sizes if each.size == size), None)

    def rescaled(self, factor: float) -> "Evidence":
        """The same evidence in a unit of time `factor` times as long."""
        return replace(
            self,
            sizes=tuple(each.rescaled(factor) for each in self.sizes),
            equal_weights=scale_root(self.equal_weights, factor),
            equal_weights_error=scale_root(self.equal_weights_error, factor),
            equal_weights_volatility=scale_root(self.equal_weights_volatility, factor),
        )


def weigh_evidence(
    returns: Floats,
    procedure: Procedure,
    fits: Sequence[Fit],
    setting: Setting,
    sizes: Iterable[int],
    only_held: bool = False,
) -> Evidence:
    """Hold each fit's portfolios through its own run, and join the runs.

    `only_held` leaves out the sizes that no fit holds, whose figures are those of a smaller one.
    """
    periods = procedure.estimator.periods_per_unit
    excess = procedure.excess(returns)
    found, noise, all_proven = [], {}, True
    for size in sizes:
        held = hold_out(excess, fits, setting, size)
        joined, proven = held.excess, held.proven
        all_proven &= proven
        fitted = [fit.sharpe(size) for fit in held.holders]
        if fitted and not (only_held and all(fit.n_held(size) < size for fit in fits)):
            sharpe, noise[size] = sharpe_with_influence(joined)
            error, risk = standard_error(noise[size]), float(joined.std(ddof=1))
            in_sample = scale_root(float(np.mean(fitted)), 1 / periods)
            found.append(SizeEvidence(size, in_sample, sharpe, error, proven, len(fitted), risk))

    allowed = np.ones(len(procedure.names))
    allowed[sorted(procedure.constraints.never)] = 0
    equal, equal_noise = sharpe_with_influence(excess @ allowed)
    like_equal = False
    if best := max(found, key=_merit, default=None):

        def alike(sharpe: float, its_noise: Floats) -> bool:
            # Both were held through the same rows, so most of their luck is shared, and cancels.
            error = standard_error(noise[best.size] - its_noise)
            return abs(best.held_out - sharpe) <= STANDARD_ERRORS * error + 1e-12

        found = [replace(each, like_best=alike(each.held_out, noise[each.size])) for each in found]
        like_equal = alike(equal, equal_noise)
    error, risk = (
        standard_error(equal_noise),
        float((excess @ allowed).std(ddof=1) / max(allowed.sum(), 1)),
    )
    per_period = Evidence(tuple(found), equal, error, like_equal, all_proven, risk)
    return per_period.rescaled(periods)


def _merit(each: SizeEvidence) -> tuple[int, float]:
    return each.runs_held, round(each.held_out, 12)
