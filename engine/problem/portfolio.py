"""A portfolio and its figures, and the one that a setting picks from a path."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..common import Floats, Ints, frozen, require_type, warn_of_units
from ..market import Market, tangency
from .constraints import UNCONSTRAINED, Constraints
from .doubts import doubts_about_goal
from .mandate import NO_MANDATE, Mandate
from .models import Setting, objective_scale, paper_model, require_setting
from .path import SizePath
from .selection import allowed_sizes, best_size, too_much_distrust, with_beta
from .sharpe_path import best_weights
from .uncertainty import uncertainty_of

# Gross exposure, as a multiple of wealth, beyond which a portfolio carries a warning.
HEAVY_LEVERAGE = 2.0
MOST_SHOWN = 6  # holdings, in a repr


@dataclass(frozen=True, eq=False)
class Portfolio:
    """Weights, with what is proven about them. Every other figure is worked out from the weights.

    `solve` and `optimise` return one. `expected_return`, `worst_case_return` and `volatility` are
    in percent per unit of the market's time, and returns include the interest on cash.

    Attributes:
        market: The market that it was chosen in, with the `setting` and the `constraints`.
        weights: A fraction of wealth for each asset of `market`. A negative one is a short sale.
            `holdings` has those that are not zero, by name.
        sharpe: The expected return above cash, over the volatility.
        objective: What was minimised, with β: the variance, or minus the worst-case return above
            cash, or minus the worst-case Sharpe ratio.
        lower_bound: No portfolio has an objective below this. `gap` is the relative difference.
        proven: Whether it is proven optimal.
        notes: Sentences on what deserves a second look, such as heavy leverage.

    >>> market = market_from_moments([3, 4], [[100, 0], [0, 100]], ["A", "B"])
    >>> best = solve(market, Setting(MaxReturn(risk_budget=5), max_assets=1))
    >>> best.holdings, best.cash, best.expected_return
    ({'B': 0.5}, 0.5, 2.0)
    >>> best
    <Portfolio of 1: B 50.0%; cash 50.0%; return 2%, volatility 5%, Sharpe ratio 0.4; proven>
    """

    market: Market
    setting: Setting
    weights: Floats
    sharpe: float  # always replaced by that of the weights
    objective: float
    lower_bound: float
    proven: bool
    notes: tuple[str, ...] = ()
    constraints: Constraints = UNCONSTRAINED

    def __post_init__(self) -> None:
        excess = self.excess_return
        object.__setattr__(self, "sharpe", excess / self.volatility if self.volatility else 0.0)

    def __repr__(self) -> str:
        shown = [f"{name} {weight:.1%}" for name, weight in self.holdings.items()]
        if len(shown) > MOST_SHOWN:
            shown[MOST_SHOWN:] = ["..."]
        parts = [", ".join(shown)] if shown else []
        if abs(self.cash) >= 5e-4:
            parts.append(f"cash {self.cash:.1%}")
        parts.append(
            f"return {self.expected_return:.4g}%, volatility {self.volatility:.4g}%, "
            f"Sharpe ratio {self.sharpe:.3g}"
        )
        parts.append("proven" if self.proven else f"not proven, gap {self.gap:.2%}")
        return f"<Portfolio of {len(self.support)}: {'; '.join(parts)}>"

    @property
    def support(self) -> Ints:
        return np.flatnonzero(self.weights)

    @property
    def holdings(self) -> dict[str, float]:
        """The weights of the held assets by name, largest position first."""
        held, names = self.support, self.market.names
        order = held[np.argsort(-np.abs(self.weights[held]), kind="stable")].tolist()
        return dict(zip((names[i] for i in order), self.weights[order].tolist(), strict=True))

    @property
    def net_exposure(self) -> float:
        return float(self.weights.sum())

    @property
    def gross_exposure(self) -> float:
        return float(np.abs(self.weights).sum())

    @property
    def cash(self) -> float:
        return 1 - self.net_exposure

    @cached_property
    def volatility(self) -> float:
        held = self.weights[self.support]
        return math.sqrt(held @ self.market.covariance[np.ix_(self.support, self.support)] @ held)

    @property
    def excess_return(self) -> float:
        """The expected return above cash."""
        return float(self.weights @ self.market.excess_mean) - self.trading_cost

    @property
    def turnover(self) -> float:
        """Purchases plus sales, from the mandate's current weights."""
        return self.constraints.mandate.turnover(self.market.names, self.weights)

    @property
    def trading_cost(self) -> float:
        """What the mandate's cost of those trades has taken off each return."""
        return self.constraints.mandate.cost(self.market.names, self.weights)

    @property
    def expected_return(self) -> float:
        return self.return_at(self.market.mean)

    @property
    def worst_case_return(self) -> float:
        return self.expected_return - self.distrusted_return

    @property
    def worst_case_sharpe(self) -> float:
        """The worst-case return above cash, over the volatility. It is 0 for all cash."""
        if not self.volatility:
            return 0.0
        return (self.excess_return - self.distrusted_return) / self.volatility

    @property
    def distrusted_return(self) -> float:
        """γ·u(x): what comes off the expected return if the means are as wrong as γ allows."""
        model = self.setting.model
        if model.uncertainty == "covariance":
            return model.gamma * self.volatility
        return model.gamma * uncertainty_of(self.market, self.weights, model.uncertainty)

    @property
    def risk_shares(self) -> Floats:
        """Each asset's share of the variance, x_i (Dx)_i / x'Dx. A hedge's is negative."""
        parts = self.weights * (self.market.covariance @ self.weights)
        return parts / parts.sum() if self.volatility else parts

    @property
    def gap(self) -> float:
        """Objective minus lower bound, relative to the larger of the two in size."""
        if self.proven:
            return 0.0
        return (self.objective - self.lower_bound) / max(abs(self.objective), abs(self.lower_bound))

    def rescaled(self, market: Market, factor: float) -> "Portfolio":
        """The same weights in `market`, which is this one's in a unit `factor` times as long."""
        scale = objective_scale(self.setting.model, factor)
        return replace(
            self,
            market=market,
            setting=self.setting.rescaled(factor),
            objective=self.objective * scale,
            lower_bound=self.lower_bound * scale,
            constraints=self.constraints.rescaled(factor),
        )

    def return_at(self, mean: Floats) -> float:
        """The expected return if the assets' mean total returns were `mean`."""
        return float(self.weights @ mean + self.cash * self.market.risk_free) - self.trading_cost


def optimise(path: SizePath, setting: Setting) -> Portfolio:
    """The best portfolio on `path`, with a lower bound that holds for every portfolio.

    It takes no search. A `UnitsWarning` says so if the goal looks to be in another unit.

    Args:
        path: What `sharpe_path` returned.
        setting: The goal, β and limits on holdings, in percent per unit of the market's time.

    Returns:
        A `Portfolio`. Raises `InfeasibleError` if the path has none that meets the setting.

    >>> path = sharpe_path(market_from_moments([3, 4], [[100, 0], [0, 100]]))
    >>> [len(optimise(path, Setting(MaxReturn(10), beta)).holdings) for beta in (0.5, 2, 5)]
    [2, 1, 0]
    """
    require_type(path, SizePath, "path", "what sharpe_path returns; solve takes a market")
    require_setting(setting)
    warn_of_units(lambda: doubts_about_goal(path.market, setting, path.constraints))
    size, objective = best_size(path, setting)
    if not path.has_optimum(setting, size):
        raise path.why_no_optimum(setting, size)
    bounds = with_beta(path.bounds(setting.model), allowed_sizes(path, setting), setting)
    proven = path.decides(setting) or bool(bounds.min() >= objective)
    weights = frozen(path.weights(size, setting.model))
    return Portfolio(
        path.market,
        setting,
        weights,
        math.nan,
        objective,
        objective if proven else float(bounds.min()),
        proven,
        (
            *_idle_pins(path, weights),
            *_leverage_warning(weights, path.constraints.mandate),
            *(() if weights.any() else _distrust_note(path, setting)),
        ),
        path.constraints,
    )


def portfolio_on(
    market: Market, setting: Setting, support: Ints, lower_bound: float, proven: bool
) -> Portfolio:
    """The closed-form portfolio on a support, with H > γ or empty, that another method chose."""
    sharpe, model = tangency(market, support)[0], paper_model(setting.model)
    weights = frozen(best_weights(market, model, support))
    objective = float(model.value(sharpe) + setting.beta * np.count_nonzero(weights))
    bound = objective if proven else min(lower_bound, objective)
    notes = _leverage_warning(weights)
    return Portfolio(market, setting, weights, sharpe, objective, bound, proven, notes)


def _distrust_note(path: SizePath, setting: Setting) -> tuple[str, ...]:
    error = too_much_distrust(path.market, path.constraints, setting)
    return () if error is None else (str(error),)


def _idle_pins(path: SizePath, weights: Floats) -> tuple[str, ...]:
    idle = [path.market.names[i] for i in sorted(path.constraints.always) if weights[i] == 0]
    if not idle:
        return ()
    return (
        f"The best weight of {', '.join(idle)} is zero: any purchase would make the portfolio "
        "worse. It still takes up a holding, until you take it off the always-hold list.",
    )


def _leverage_warning(weights: Floats, mandate: Mandate = NO_MANDATE) -> tuple[str, ...]:
    gross = float(np.abs(weights).sum())
    if gross <= HEAVY_LEVERAGE or mandate.max_gross is not None:
        return ()
    remedy = (
        "A limit on gross exposure holds them down."
        if mandate
        else "The model has no budget and no borrowing cost. A lower risk budget or target scales "
        "them down."
    )
    return (f"Heavy leverage: the positions add up to {gross:,.1f} times your wealth. {remedy}",)
