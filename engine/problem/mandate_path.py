"""The path of objectives of one goal, under a mandate or with another shape of uncertainty."""

from dataclasses import dataclass, replace

import numpy as np

from ..common import EngineError, Flags, Floats, InfeasibleError, Ints, Remedy, frozen, significant
from ..market import Market, scale_root
from .constraints import Constraints
from .models import LeastRisk, MaxReturn, MaxSharpe, Model, Setting, objective_scale
from .path import SizePath
from .ratio import ratio_risk_limit, ratio_runs_away
from .selection import allowed_sizes, best_size, require_fewer

# A portfolio is proven when none can beat it by this share of its objective.
TOLERANCE = 1e-6


def tolerance(market: Market, model: Model, values: Floats) -> Floats:
    """How much better than `values` a portfolio must be to count. It is zero where they are
    infinite.

    A return can be as good as zero, so there a hundredth of the risk stands in for it.
    """
    floor = 0.0
    if isinstance(model, MaxReturn):
        floor = min(model.risk_budget, float(market.volatility.mean())) / 100
    elif isinstance(model, MaxSharpe):
        floor = float(np.abs(market.asset_sharpe).max()) / 100
    return np.where(np.isfinite(values), TOLERANCE * np.maximum(np.abs(values), floor), 0.0)


def with_least_size(constraints: Constraints, market: Market, setting: Setting) -> int:
    """The least number of holdings where it is a real constraint, and otherwise zero."""
    least, _ = constraints.mandate.size_ranges(market.names)
    return setting.min_assets if least[constraints.universe(market)].all() else 0


@dataclass(frozen=True, eq=False, repr=False)
class MandatePath(SizePath):
    """It answers the settings that have its `model`, and `least_size` as a real constraint.

    `objective[k]` is that of the portfolio `positions[k]` on `supports[k]`, and is infinite where
    none is known. No portfolio of up to k holdings goes below `objective_bound[k]`, which is
    infinite where there is proven to be none.
    """

    market: Market
    constraints: Constraints
    model: Model
    least_size: int
    supports: tuple[Ints, ...]
    positions: tuple[Floats, ...]
    objective: Floats
    objective_bound: Floats
    sharpe: Floats
    seconds: float = 0.0
    stalled: frozenset[int] = frozenset()  # sizes that only rounding keeps from a proof

    @property
    def sizes(self) -> range:
        """From the smallest size with a portfolio to the last that gains anything."""
        first = int(np.argmax(np.isfinite(self.objective)))
        return range(max(first, 1), len(self.supports[-1]) + 1)

    @property
    def proven(self) -> Flags:
        return self.objective_bound >= self.objective

    @property
    def gap(self) -> Floats:
        """Relative to the larger of objective and bound in size, and 1 with no portfolio yet."""
        found, bound = self.objective, self.objective_bound
        with np.errstate(invalid="ignore"):
            gap = (found - bound) / np.maximum(np.abs(found), np.abs(bound))
        return np.where(self.proven, 0.0, np.nan_to_num(gap, nan=1.0))

    def values(self, model: Model) -> Floats:
        self._require(model)
        return self.objective

    def bounds(self, model: Model) -> Floats:
        self._require(model)
        return self.objective_bound

    def direction(self, size: int) -> Floats:
        weights = np.zeros(self.market.n_assets)
        weights[self.supports[size]] = self.positions[size]
        return weights

    def weights(self, size: int, model: Model) -> Floats:
        return self.direction(size)

    def objective_to_win(self, setting: Setting) -> Floats:
        """For every k, the f_k that a portfolio must go below to beat the best one found."""
        size, objective = best_size(self, setting)
        k = np.array(allowed_sizes(self, setting))
        margin = tolerance(self.market, self.model, self.objective[size : size + 1])[0] / 2
        needed = np.full(self.max_size + 1, -np.inf)
        needed[k] = np.minimum(objective - setting.beta * k, self.objective[k]) - margin
        return needed

    def decides(self, setting: Setting) -> bool:
        return bool((self.objective_bound >= self.objective_to_win(setting)).all())

    def is_impossible(self, setting: Setting) -> bool:
        """Whether the mandate is proven to leave no portfolio, though the counts of holdings do."""
        try:
            return bool(self.objective_bound[allowed_sizes(self, setting)[-1]] == np.inf)
        except InfeasibleError:
            return False

    def has_optimum(self, setting: Setting, size: int) -> bool:
        held = np.count_nonzero(self.positions[size])
        found = np.isfinite(self.objective[size]) and held >= setting.min_assets
        return bool(found) and not self._runs_away(size)

    def _runs_away(self, size: int) -> bool:
        """Whether only the limit of the search keeps this size's ratio from rising further."""
        if not isinstance(self.model, MaxSharpe):
            return False
        support, positions = self.supports[size], self.positions[size]
        variance = positions @ self.market.covariance[np.ix_(support, support)] @ positions
        return bool(variance > (0.9 * ratio_risk_limit(self.market)) ** 2)

    def why_no_optimum(self, setting: Setting, size: int) -> InfeasibleError:
        proven = self.decides(setting)
        if self._runs_away(size):
            return ratio_runs_away(proven)
        if np.isfinite(self.objective[size]):
            held = int(np.count_nonzero(self.positions[size]))
            least = min(1.0, significant(50 / setting.min_assets, 1))
            return InfeasibleError(
                f"The best portfolio{'' if proven else ' found'} has {held} holdings, and more "
                f"could only be added at weights that shrink to zero, so {setting.min_assets} "
                "cannot be held.",
                proven=proven,
                remedies=(
                    Remedy.of(f"Give every asset a minimum weight of {least:g}%", min_weight=least),
                    require_fewer(held),
                ),
            )
        if proven and isinstance(self.model, MaxSharpe):
            return InfeasibleError(
                "Proven impossible: no portfolio keeps to all these limits and beats cash in the "
                "worst case."
            )
        if proven:
            return InfeasibleError("Proven impossible: no portfolio keeps to all these limits.")
        if allowed_sizes(self, setting)[-1] in self.stalled:
            return InfeasibleError(
                "No portfolio that keeps to all these limits was found, and none is ruled out: "
                "they leave so little room that rounding decides. More time would not help, so "
                "loosen a limit slightly.",
                proven=False,
            )
        return InfeasibleError(
            "No portfolio that keeps to all these limits has been found yet, and none is ruled "
            "out. Search for longer, or loosen a limit.",
            proven=False,
        )

    def rescaled(self, factor: float) -> "MandatePath":
        return replace(
            self,
            market=self.market.rescaled(factor),
            constraints=self.constraints.rescaled(factor),
            model=self.model.rescaled(factor),
            objective=frozen(self.objective * objective_scale(self.model, factor)),
            objective_bound=frozen(self.objective_bound * objective_scale(self.model, factor)),
            sharpe=frozen(scale_root(self.sharpe, factor)),
        )

    def _require(self, model: Model) -> None:
        if model != self.model and not (
            isinstance(model, LeastRisk) and isinstance(self.model, LeastRisk)
        ):
            raise EngineError(
                "Each goal, γ and uncertainty of this problem needs a search of its own."
            )
