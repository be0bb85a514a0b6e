"""The portfolio for a setting, read off a Sharpe path with no further search."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Floats, Ints, frozen
from .errors import InfeasibleError
from .market import Market
from .models import MinRisk, Setting
from .path import SharpePath
from .selection import allowed_sizes, best_size, is_decided, objectives
from .tangency import tangency

# Gross exposure, as a multiple of wealth, beyond which a portfolio carries a warning.
HEAVY_LEVERAGE = 2.0


@dataclass(frozen=True, eq=False)
class Portfolio:
    """`weights` are fractions of wealth, one per asset of the market. Returns include cash."""

    market: Market
    setting: Setting
    weights: Floats
    sharpe: float
    objective: float
    lower_bound: float
    proven: bool
    notes: tuple[str, ...] = ()

    @property
    def support(self) -> Ints:
        return np.flatnonzero(self.weights)

    @property
    def holdings(self) -> dict[str, float]:
        """The weights of the held assets by name, largest position first."""
        order = sorted(self.support, key=lambda i: -abs(self.weights[i]))
        return {self.market.names[i]: float(self.weights[i]) for i in order}

    @property
    def net_exposure(self) -> float:
        return float(self.weights.sum())

    @property
    def gross_exposure(self) -> float:
        return float(np.abs(self.weights).sum())

    @property
    def cash(self) -> float:
        return 1 - self.net_exposure

    @property
    def volatility(self) -> float:
        return self.setting.model.volatility(self.sharpe) if self.sharpe > 0 else 0.0

    @property
    def expected_return(self) -> float:
        return self.return_at(self.market.mean)

    @property
    def worst_case_return(self) -> float:
        return self.expected_return - self.setting.model.gamma * self.volatility

    @property
    def risk_shares(self) -> Floats:
        """Each asset's share of the variance, x_i (Dx)_i / x'Dx. A hedge's is negative."""
        parts = self.weights * (self.market.covariance @ self.weights)
        return parts / parts.sum() if self.sharpe > 0 else parts

    @property
    def gap(self) -> float:
        """Objective minus lower bound, relative to the larger of the two in size."""
        if self.proven:
            return 0.0
        return (self.objective - self.lower_bound) / max(abs(self.objective), abs(self.lower_bound))

    def return_at(self, mean: Floats) -> float:
        """The expected return if the assets' mean total returns were `mean`."""
        return float(self.weights @ mean + self.cash * self.market.risk_free)


def optimise(path: SharpePath, setting: Setting) -> Portfolio:
    """The best portfolio on `path`, with a lower bound that holds for every portfolio."""
    size, objective = best_size(path, setting)
    _require_optimum(path, setting, size)
    proven = is_decided(path, setting)
    bound = float(objectives(path.sharpe_bound, allowed_sizes(path, setting), setting).min())
    proven = proven or bound >= objective
    sharpe, weights = _weights(
        path.market, setting, path.supports[size], path.constraints.long_only
    )
    notes = (*_idle_pins(path, weights), *_leverage_warning(weights))
    lower_bound = objective if proven else bound
    return Portfolio(path.market, setting, weights, sharpe, objective, lower_bound, proven, notes)


def portfolio_on(
    market: Market, setting: Setting, support: ArrayLike, lower_bound: float, proven: bool
) -> Portfolio:
    """The closed-form portfolio on a support, with H > γ or empty, that another method chose."""
    sharpe, weights = _weights(market, setting, support, long_only=False)
    objective = float(setting.model.value(sharpe) + setting.beta * np.count_nonzero(weights))
    bound = objective if proven else min(lower_bound, objective)
    notes = _leverage_warning(weights)
    return Portfolio(market, setting, weights, sharpe, objective, bound, proven, notes)


def _weights(
    market: Market, setting: Setting, support: ArrayLike, long_only: bool
) -> tuple[float, Floats]:
    sharpe, weights = tangency(market, support, long_only)
    return sharpe, frozen(weights * setting.model.volatility(sharpe) if sharpe > 0 else weights)


def _require_optimum(path: SharpePath, setting: Setting, size: int) -> None:
    if size == 0 and not isinstance(setting.model, MinRisk):
        return
    if path.sharpe[size] <= setting.model.gamma:
        raise _gamma_too_large(path, setting)
    if len(path.supports[size]) < setting.min_assets:
        raise InfeasibleError(
            f"Assets beyond the best {len(path.supports[size])} add nothing, so requiring "
            f"{setting.min_assets} has no optimum: the extra weights would shrink to zero. "
            "Lower the least number of holdings."
        )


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
    proven = is_decided(path, setting)
    if not proven:
        problem = f"as far as the search has gone, {problem}"
    return InfeasibleError(
        f"Infeasible at γ (gamma) = {gamma:g}: {problem}. γ must stay below "
        f"{_round_down(limit)}, the best Sharpe ratio found with up to {size} holdings.",
        gamma_limit=limit,
        proven=proven,
    )


def _round_down(value: float, digits: int = 4) -> str:
    """So that any γ below the printed limit really is feasible."""
    step = 10.0 ** (math.floor(math.log10(value)) - digits + 1) if value > 0 else 1.0
    return f"{math.floor(value / step) * step:.{digits}g}"


def _idle_pins(path: SharpePath, weights: Floats) -> tuple[str, ...]:
    idle = [path.market.names[i] for i in sorted(path.constraints.always) if weights[i] == 0]
    if not idle:
        return ()
    return (
        f"The best weight of {', '.join(idle)} is zero: any purchase would make the portfolio "
        "worse. It still takes up a holding, until you take it off the always-hold list.",
    )


def _leverage_warning(weights: Floats) -> tuple[str, ...]:
    gross = float(np.abs(weights).sum())
    if gross <= HEAVY_LEVERAGE:
        return ()
    return (
        f"Heavy leverage: the positions add up to {gross:,.1f} times your wealth. The model has no "
        "budget and no borrowing cost. A lower risk budget or target scales them down.",
    )
