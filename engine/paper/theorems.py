"""The paper's bounds on the weights of an optimum, and the assumptions behind them.

The paper assumes that every asset passes the screen |r_i| / σ_i > γ. Its proofs need less, so η and
ρ_i are taken over the assets that pass. Excluding assets only makes the market smaller.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigvalsh

from ..common import Flags, Floats, Ints
from ..market import Market, tangency
from ..problem import (
    UNCONSTRAINED,
    Constraints,
    LeastRisk,
    MinRisk,
    Model,
    Portfolio,
    Setting,
    paper_model,
    passes_screen,
)


@dataclass(frozen=True, eq=False)
class WeightBounds:
    """Limits on |x_i| for an asset that an optimum holds. Arrays cover the whole market."""

    model: Model
    slope: Floats  # ρ_i in Theorem 1, |r_i| + H σ_i in Theorem 2; infinite where nothing is known
    alone: Floats  # the weight of an asset that is held on its own
    volatility: float  # no optimum exceeds it: √η in P1, T in P2

    def lower(self, beta: float) -> Floats:
        """The bound of Theorem 1 (P1) or Theorem 2 (P2), as fractions of wealth."""
        reach = beta
        if isinstance(self.model, MinRisk):
            # √(η + β) − √η, written so that a small β does not cancel.
            reach = beta / (math.sqrt(self.volatility**2 + beta) + self.volatility)
        shared = np.divide(
            reach, self.slope, out=np.full_like(self.slope, np.inf), where=self.slope > 0
        )
        return np.minimum(shared, self.alone)


@dataclass(frozen=True, eq=False)
class Assumptions:
    """An assumption that belongs to the other model is None."""

    target_above_cash: bool | None  # 1
    failing_screen: Ints  # 2 holds if this is empty; weakest first
    budget_suffices: bool | None  # 3
    least_budget: float | None  # the T that 3 asks to exceed; infinite if no asset passes


def weight_bounds(
    market: Market, model: Model, constraints: Constraints = UNCONSTRAINED
) -> WeightBounds:
    """The formulas alone. `restriction` and `covered` say where they are theorems."""
    model, universe = paper_model(model), constraints.universe(market)
    excess, volatility = np.abs(market.excess_mean), market.volatility
    if not isinstance(model, MinRisk):
        slope = excess + tangency(market, universe)[0] * volatility
        return WeightBounds(model, slope, model.risk_budget / volatility, model.risk_budget)

    passing = universe[passes_screen(market, model.gamma)[universe]]
    margin = (np.abs(market.asset_sharpe[passing]) - model.gamma) * volatility[passing]
    alone = np.full(market.n_assets, np.inf)
    alone[passing] = model.excess_target / margin
    # Row i, column j: how much of j makes up for a unit of i, and the risk of that exchange.
    ratio = np.outer(excess + model.gamma * volatility, 1 / margin)
    variance = (
        volatility[:, None] ** 2
        + 2 * ratio * np.abs(market.covariance[:, passing])
        + (ratio * volatility[passing]) ** 2
    )
    variance[passing, np.arange(passing.size)] = 0
    slope = np.sqrt(variance.max(axis=1, initial=0.0))
    if universe.size > 1:
        slope[slope == 0] = np.inf  # no other asset passes, so the proof has nothing to exchange
    return WeightBounds(model, slope, alone, float((alone * volatility).min()))


def box_bound(market: Market, model: Model, constraints: Constraints = UNCONSTRAINED) -> float:
    """The limit on every |x_i|: √(η / λ) in P1 and T / √λ in P2, λ the least eigenvalue of D."""
    universe = constraints.universe(market)
    if universe.size == 0:
        return 0.0
    least = eigvalsh(market.covariance[np.ix_(universe, universe)], subset_by_index=(0, 0))[0]
    if least <= 0:  # by rounding, when volatilities differ by many orders of magnitude
        return math.inf
    return weight_bounds(market, model, constraints).volatility / math.sqrt(least)


def restriction(market: Market, setting: Setting, constraints: Constraints) -> str | None:
    """What takes a problem outside the paper's theorems, as a phrase, or None if nothing does."""
    capped = (setting.max_assets or math.inf) < constraints.universe(market).size
    found = {
        "a mandate": bool(constraints.mandate),
        f"{setting.model.uncertainty} uncertainty": setting.model.uncertainty != "covariance",
        "no target": isinstance(setting.model, LeastRisk),
        "a ban on short sales": constraints.long_only,
        "assets that are always held": bool(constraints.always),
        "a minimum number of holdings": setting.min_assets > 0,
        "a cap on holdings": capped,
    }
    return " and ".join(phrase for phrase, present in found.items() if present) or None


def covered(portfolio: Portfolio) -> Flags:
    """The held assets that the lower bound speaks of.

    Theorem 1 replaces an asset with more of another held one, which must pass the screen.
    """
    held, model = portfolio.weights != 0, portfolio.setting.model
    if not isinstance(model, MinRisk) or held.sum() == 1:
        return held
    passing = held & passes_screen(portfolio.market, model.gamma)
    return held & (passing.sum() - passing > 0)


def why_no_bound(portfolio: Portfolio, constraints: Constraints) -> str | None:
    """Why the lower bound says nothing about this portfolio, or None if it does."""
    market, setting = portfolio.market, portfolio.setting
    if phrase := restriction(market, setting, constraints):
        return f"The paper does not prove it for a problem with {phrase}."
    if portfolio.support.size == 0:
        return "The portfolio is all cash, so there is no weight to bound."
    if setting.beta == 0:
        return "It needs β above zero: when holdings cost nothing, a weight can be ever so small."
    if not covered(portfolio).any():
        return (
            "It needs a held asset whose own Sharpe ratio exceeds γ, and these beat γ only "
            "together. Lower γ."
        )
    return None


def check_assumptions(
    market: Market, setting: Setting, constraints: Constraints = UNCONSTRAINED
) -> Assumptions:
    """Assumptions 1 to 3, over the assets that may be held."""
    model, universe = paper_model(setting.model), constraints.universe(market)
    sharpe = np.abs(market.asset_sharpe)
    failing = universe[~passes_screen(market, model.gamma)[universe]]
    failing = failing[np.argsort(sharpe[failing], kind="stable")]
    if isinstance(model, MinRisk):
        return Assumptions(model.excess_target > 0, failing, None, None)
    margin = float(sharpe[universe].max(initial=0.0)) - model.gamma
    least = setting.beta / margin if margin > 0 else math.inf
    return Assumptions(None, failing, model.risk_budget > least, least)
