"""The Sharpe path: for every k, the best Sharpe ratio h_k of at most k assets."""

from dataclasses import dataclass, replace

import numpy as np

from ..common import Flags, Floats, InfeasibleError, Ints, frozen, round_outward
from ..market import Market, scale_root, tangency
from .constraints import Constraints
from .models import MinRisk, Model, PaperModel, Setting, paper_model
from .path import SizePath
from .selection import allowed_sizes, best_size, lower_gamma, too_few_holdings

# Two Sharpe ratios this close may differ only by coming from different factorisations.
SAME_SHARPE = 1e-11


@dataclass(frozen=True, eq=False, repr=False)
class SharpePath(SizePath):
    """The best Sharpe ratio of every size, which gives the objectives of every model.

    `sharpe_path` returns one. The sequences have an entry for each k from 0 (all cash) to the
    number of assets allowed. Sizes below `min_size` cannot hold the pinned assets, and have zeros
    and empty supports.

    Attributes:
        market: The market that was searched, under the `constraints`.
        supports: The best assets found, as positions in `market.names`.
        sharpe: Their Sharpe ratio, per unit of the market's time.
        sharpe_bound: No support of that size exceeds it. Where it is reached, `proven` is true.
        seconds: How long the search took.

    >>> path = sharpe_path(market_from_moments([3, 4], [[100, 0], [0, 100]]))
    >>> path.sharpe.round(6).tolist(), path.supports[1].tolist()
    ([0.0, 0.4, 0.5], [1])
    """

    market: Market
    constraints: Constraints
    supports: tuple[Ints, ...]
    sharpe: Floats
    sharpe_bound: Floats
    net_exposure: Floats  # the sum of each support's weights at volatility 1
    seconds: float = 0.0

    @property
    def proven(self) -> Flags:
        return self.sharpe_bound <= self.sharpe

    @property
    def gap(self) -> Floats:
        """How far above the best Sharpe ratio found the true one may lie, as a fraction of it."""
        return (self.sharpe_bound - self.sharpe) / self.sharpe.clip(min=1e-300)

    def values(self, model: Model) -> Floats:
        return paper_model(model).value(self.sharpe)

    def bounds(self, model: Model) -> Floats:
        return paper_model(model).value(self.sharpe_bound)

    def direction(self, size: int) -> Floats:
        return tangency(self.market, self.supports[size], self.constraints.long_only)[1]

    def weights(self, size: int, model: Model) -> Floats:
        return best_weights(
            self.market, paper_model(model), self.supports[size], self.constraints.long_only
        )

    def decides(self, setting: Setting) -> bool:
        return bool((self.sharpe_bound <= sharpe_to_win(self, setting)).all())

    def has_optimum(self, setting: Setting, size: int) -> bool:
        """Holdings that are required but unwanted shrink to zero without ever getting there."""
        if len(self.supports[size]) < setting.min_assets:
            return False
        in_cash = size == 0 and not isinstance(setting.model, MinRisk)
        return in_cash or bool(self.sharpe[size] > setting.model.gamma)

    def why_no_optimum(self, setting: Setting, size: int) -> InfeasibleError:
        if self.sharpe[size] <= setting.model.gamma:
            return _gamma_too_large(self, setting)
        return too_few_holdings(len(self.supports[size]), setting.min_assets)

    def rescaled(self, factor: float) -> "SharpePath":
        return replace(
            self,
            market=self.market.rescaled(factor),
            sharpe=frozen(scale_root(self.sharpe, factor)),
            sharpe_bound=frozen(scale_root(self.sharpe_bound, factor)),
            net_exposure=frozen(scale_root(self.net_exposure, 1 / factor)),
        )


def best_weights(
    market: Market, model: PaperModel, support: Ints, long_only: bool = False
) -> Floats:
    """The closed-form optimum on a support that has H > γ or is empty."""
    sharpe, weights = tangency(market, support, long_only)
    return weights * model.volatility(sharpe) if sharpe > 0 else weights


def sharpe_to_win(path: SharpePath, setting: Setting) -> Floats:
    """For every k, the Sharpe ratio that a support must exceed to beat the best portfolio found.

    The setting is proven once no size has a bound above this.
    """
    size, objective = best_size(path, setting)
    k = np.array(allowed_sizes(path, setting))
    needed = np.full(path.max_size + 1, np.inf)
    needed[k] = np.maximum(
        paper_model(setting.model).sharpe_for(objective - setting.beta * k), path.sharpe[k]
    )
    if path.sharpe[size] > setting.model.gamma:
        needed[size] = path.sharpe[size]
    return needed * (1 + SAME_SHARPE)


def _gamma_too_large(path: SharpePath, setting: Setting) -> InfeasibleError:
    gamma, sizes = setting.model.gamma, allowed_sizes(path, setting)
    if path.max_size == 0:
        return InfeasibleError(
            "No asset is left to hold: all are excluded or fail the screen. Exclude fewer, turn "
            "the screen off, or lower γ (gamma) below the best single Sharpe ratio, "
            f"{_round_down(float(np.abs(path.market.asset_sharpe).max()))}."
        )
    if path.sharpe_bound[sizes[-1]] == 0:
        return InfeasibleError(
            "No allowed portfolio is expected to beat the risk-free rate. Lower the rate, allow "
            "short sales, or choose other assets."
        )
    if isinstance(setting.model, MinRisk):
        size, problem = sizes[-1], "no portfolio reaches the target in the worst case"
    else:
        size, problem = sizes[0], "the holdings that you require would shrink to zero"
    limit = float(path.sharpe[size])
    proven = path.decides(setting)
    if not proven:
        problem = f"as far as the search has gone, {problem}"
    return InfeasibleError(
        f"Infeasible at γ (gamma) = {gamma:g}: {problem}. γ must stay below "
        f"{_round_down(limit)}, the best Sharpe ratio found with up to {size} holdings.",
        gamma_limit=limit,
        proven=proven,
        remedies=(lower_gamma(limit),),
    )


def _round_down(value: float) -> str:
    return f"{round_outward(value, up=False, digits=4):g}"
