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
    net_exposure: float = 1.0  # held out, as a fraction of wealth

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
    equal_weights_volatility: float  # fully invested

    @property
    def best(self) -> SizeEvidence | None:
        """Of those held in the most runs, the size that held out best. The smaller wins a tie."""
        return max(self.sizes, key=_merit, default=None)

    @property
    def beats_luck(self) -> bool:
        best = self.best
        return best is not None and best.held_out > STANDARD_ERRORS * best.error

    def volatility_to_beat(self, size: SizeEvidence) -> float:
        """That of equal weights at the same net exposure, since holding cash takes no skill."""
        return self.equal_weights_volatility * size.net_exposure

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
    overlap = procedure.overlap(setting)
    allowed = np.ones(len(procedure.names))
    allowed[sorted(procedure.constraints.never)] = 0
    equal_excess = excess @ allowed / max(allowed.sum(), 1)
    equal, equal_influence = sharpe_with_influence(equal_excess)

    found: list[SizeEvidence] = []
    influences: dict[int, Floats] = {}
    all_proven = True
    for size in sizes:
        held = hold_out(excess, fits, setting, size)
        all_proven &= held.proven
        if not held.holders or (only_held and all(fit.n_held(size) < size for fit in fits)):
            continue
        sharpe, influences[size] = sharpe_with_influence(held.excess)
        fitted = float(np.mean([fit.sharpe(size) for fit in held.holders]))
        found.append(
            SizeEvidence(
                size,
                fitted=scale_root(fitted, 1 / periods),
                held_out=sharpe,
                error=overlap.ratio_error(influences[size], equal_influence),
                proven=held.proven,
                runs_held=len(held.holders),
                volatility=float(held.excess.std(ddof=1)),
                net_exposure=held.net_exposure,
            )
        )

    like_equal = False
    best = max(found, key=_merit, default=None)
    if best is not None:

        def like_best(sharpe: float, influence: Floats) -> bool:
            # Both were held through the same rows, so most of their luck is shared, and cancels.
            error = overlap.on_ratio * standard_error(influences[best.size] - influence)
            return abs(best.held_out - sharpe) <= STANDARD_ERRORS * error + 1e-12

        found = [
            replace(each, like_best=like_best(each.held_out, influences[each.size]))
            for each in found
        ]
        like_equal = like_best(equal, equal_influence)
    per_period = Evidence(
        tuple(found),
        equal,
        standard_error(equal_influence),
        like_equal,
        all_proven,
        float(equal_excess.std(ddof=1)),
    )
    return per_period.rescaled(periods)


def _merit(each: SizeEvidence) -> tuple[int, float]:
    return each.runs_held, round(each.held_out, 12)
