"""The robust models. Each has a goal, a γ, and the shape of the uncertainty that γ measures.

With the paper's shape and no mandate, they are functions of a support's best Sharpe ratio H: both
hold its maximum-Sharpe portfolio, and differ only in how much of it. Each objective is then
f(H) + β·(number of holdings) with f non-increasing, which is why one search serves them all.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..common import (
    EngineError,
    Floats,
    Remedy,
    require_number,
    require_type,
    whole_number,
    wrong_type,
)
from ..market import scale_rate, scale_root
from .uncertainty import SHAPES, Shape

# Far outside any real setting, yet safe to square and to divide by.
_SMALLEST, _LARGEST = 1e-30, 1e30


def _require_non_negative(value: float, name: str) -> None:
    if not 0 <= value < _LARGEST:
        raise EngineError(f"{name} must be zero or a positive number below 1e30, not {value:g}.")


def _require_distrust(model: "Model") -> None:
    require_number(model.gamma, "gamma")
    _require_non_negative(model.gamma, "γ (gamma)")
    if model.uncertainty not in SHAPES:
        raise EngineError(
            f"Unknown uncertainty {model.uncertainty!r}. Choose from {', '.join(SHAPES)}."
        )


@dataclass(frozen=True)
class MinRisk:
    """P1: the least variance whose worst-case return beats cash by `excess_target`.

    Args:
        excess_target: The target less the risk-free rate, in percent per unit of the market's time.
        gamma: The robustness γ, a Sharpe ratio per unit of the market's time.
        uncertainty: The uncertainty set: "covariance" (the paper's), "diagonal" or "box".

    >>> market = market_from_moments([6], [[100]], risk_free=1)
    >>> round(solve(market, Setting(MinRisk(excess_target=2, gamma=0.1))).volatility, 6)
    5.0
    """

    excess_target: float
    gamma: float = 0.0
    uncertainty: Shape = "covariance"

    def __post_init__(self) -> None:
        _require_distrust(self)
        require_number(self.excess_target, "excess_target", "a number, in percent")
        if not abs(self.excess_target) < _LARGEST:
            raise EngineError("The target return must be an ordinary number, in percent.")

    def require_above_cash(self) -> None:
        """For a problem in which all cash is allowed."""
        if self.excess_target < _SMALLEST:
            raise EngineError(
                "The target return is not above the risk-free rate, so cash alone meets it.",
                Remedy.of("Raise the target", target=None),
                Remedy.of("Set the rate to 0", risk_free=0.0),
            )

    def value(self, sharpe: ArrayLike) -> Floats:
        """f(H) = r̄² / (H − γ)², and infinity where H ≤ γ."""
        margin = np.maximum(np.asarray(sharpe, dtype=np.float64) - self.gamma, 0.0)
        with np.errstate(divide="ignore", over="ignore"):
            return (self.excess_target / margin) ** 2

    def sharpe_for(self, value: Floats) -> Floats:
        """The H that must be exceeded for f(H) to fall below `value`."""
        with np.errstate(divide="ignore"):
            return self.gamma + self.excess_target / np.sqrt(np.maximum(value, 0.0))

    def volatility(self, sharpe: float) -> float:
        """The volatility of the optimal portfolio on a support with H > γ."""
        return self.excess_target / (sharpe - self.gamma)

    def multiplier(self, sharpe: float) -> float:
        """The Lagrange multiplier of the worst-case return constraint."""
        return 2 * self.excess_target / (sharpe - self.gamma) ** 2

    def rescaled(self, factor: float) -> "MinRisk":
        target, gamma = scale_rate(self.excess_target, factor), scale_root(self.gamma, factor)
        return replace(self, excess_target=target, gamma=gamma)


@dataclass(frozen=True)
class MaxReturn:
    """P2: the best worst-case return with volatility at most `risk_budget`.

    Args:
        risk_budget: A volatility, in percent per unit of the market's time: 15 for 15%.
        gamma: The robustness γ, a Sharpe ratio per unit of the market's time.
        uncertainty: The uncertainty set: "covariance" (the paper's), "diagonal" or "box".

    >>> market = market_from_moments([5], [[100]])
    >>> round(solve(market, Setting(MaxReturn(risk_budget=20, gamma=0.1))).worst_case_return, 6)
    8.0

    With the `uncertainty` "diagonal" or "box", each leg of a hedge is distrusted:

    >>> pair = market_from_moments([6, 3], [[100, 80], [80, 100]], "AB")
    >>> [list(solve(pair, Setting(MaxReturn(10, 0.2, u))).holdings) for u in ("covariance", "box")]
    [['A', 'B'], ['A']]
    """

    risk_budget: float
    gamma: float = 0.0
    uncertainty: Shape = "covariance"

    def __post_init__(self) -> None:
        _require_distrust(self)
        require_number(self.risk_budget, "risk_budget", "a number, in percent")
        if not _SMALLEST < self.risk_budget < _LARGEST:
            raise EngineError(
                "The risk budget T must be a volatility above zero, in percent, "
                f"not {self.risk_budget:g}."
            )

    def value(self, sharpe: ArrayLike) -> Floats:
        """f(H) = −T (H − γ), and 0 (all cash) where H ≤ γ."""
        return self.risk_budget * np.minimum(self.gamma - np.asarray(sharpe, dtype=np.float64), 0.0)

    def sharpe_for(self, value: Floats) -> Floats:
        """The H that must be exceeded for f(H) to fall below `value`."""
        return np.where(value > 0, 0.0, self.gamma - value / self.risk_budget)

    def volatility(self, sharpe: float) -> float:
        """The volatility of the optimal portfolio on a support with H > γ."""
        return self.risk_budget

    def multiplier(self, sharpe: float) -> float:
        """The Lagrange multiplier of the risk budget."""
        return max(sharpe - self.gamma, 0.0)

    def rescaled(self, factor: float) -> "MaxReturn":
        budget, gamma = scale_root(self.risk_budget, factor), scale_root(self.gamma, factor)
        return replace(self, risk_budget=budget, gamma=gamma)


@dataclass(frozen=True)
class LeastRisk:
    """P1 with no target: the least variance that a mandate allows. Without one, that is cash.

    Args:
        gamma: The robustness γ, a Sharpe ratio per unit of the market's time. It changes nothing
            but the worst-case return that is reported.
        uncertainty: The uncertainty set: "covariance" (the paper's), "diagonal" or "box".

    >>> market = market_from_moments([5, 5], [[100, 0], [0, 400]], "AB")
    >>> invested = Constraints(mandate=Mandate(fully_invested=True))
    >>> solve(market, Setting(LeastRisk()), invested).weights.round(6).tolist()
    [0.8, 0.2]
    """

    gamma: float = 0.0
    uncertainty: Shape = "covariance"

    def __post_init__(self) -> None:
        _require_distrust(self)

    def rescaled(self, factor: float) -> "LeastRisk":
        return replace(self, gamma=scale_root(self.gamma, factor))


@dataclass(frozen=True)
class MaxSharpe:
    """The highest worst-case Sharpe ratio, (μ − γu) / σ, that a mandate allows.

    The mandate must say how much is invested, as `fully_invested` does. Only a ratio above zero
    counts: where there is none, `solve` raises `InfeasibleError`. A portfolio's `objective` is
    minus its `worst_case_sharpe`, and no portfolio has a ratio above minus its `lower_bound`.

    Args:
        gamma: The robustness γ, a Sharpe ratio per unit of the market's time.
        uncertainty: The uncertainty set: "covariance" (the paper's), "diagonal" or "box".

    >>> market = market_from_moments([3, 4], [[100, 0], [0, 100]], "AB")
    >>> invested = Constraints(mandate=Mandate(fully_invested=True))
    >>> best = solve(market, Setting(MaxSharpe(gamma=0.1)), invested)
    >>> best.weights.round(3).tolist(), round(best.sharpe, 6), round(best.objective, 6)
    ([0.429, 0.571], 0.5, -0.4)
    """

    gamma: float = 0.0
    uncertainty: Shape = "covariance"

    def __post_init__(self) -> None:
        _require_distrust(self)

    @property
    def has_two_norms(self) -> bool:
        """Whether γ multiplies a norm of the weights other than their volatility."""
        return self.uncertainty == "diagonal" and self.gamma > 0

    def rescaled(self, factor: float) -> "MaxSharpe":
        return replace(self, gamma=scale_root(self.gamma, factor))


PaperModel = MinRisk | MaxReturn
Model = PaperModel | LeastRisk | MaxSharpe
ANY_RISK = LeastRisk()


def objective_scale(model: Model, factor: float) -> float:
    """What objectives and β are multiplied by in a unit of time `factor` times as long."""
    scale = scale_root if isinstance(model, MaxSharpe) else scale_rate
    return scale(1.0, factor)


def with_goal(goal: Model, like: Model) -> Model:
    """`goal`, with the γ and the uncertainty of `like`."""
    return replace(goal, gamma=like.gamma, uncertainty=like.uncertainty)


def paper_model(model: Model) -> PaperModel:
    """For the results that hold only in the paper's two models."""
    if isinstance(model, LeastRisk):
        raise EngineError(
            "Min risk with no target is not one of the paper's models, so neither a Sharpe path "
            "nor the paper's algorithm answers it. Give a target, or use `solve` as it is."
        )
    if isinstance(model, MaxSharpe):
        raise EngineError(
            "The highest Sharpe ratio under a mandate is not one of the paper's models, so neither "
            "a Sharpe path nor the paper's algorithm answers it. Use the exact search, `solve`."
        )
    if model.uncertainty != "covariance":
        raise EngineError(
            f"With {model.uncertainty} uncertainty the best assets depend on γ, so neither a "
            "Sharpe path nor the paper's algorithm answers it. Use the exact search, `solve`."
        )
    if isinstance(model, MinRisk):
        model.require_above_cash()
    return model


@dataclass(frozen=True)
class Setting:
    """A model, the price β of a holding, and limits on the number of holdings.

    Args:
        model: The goal: a `MaxReturn`, `MinRisk`, `LeastRisk` or `MaxSharpe`.
        beta: The sparsity penalty β, in the unit of the objective: percent of return for
            `MaxReturn`, a Sharpe ratio for `MaxSharpe`, and otherwise percent squared.
        max_assets: The most holdings. None is no limit.
        min_assets: The fewest holdings.

    >>> Setting(MaxReturn(15, gamma=0.2), beta=0.5, max_assets=10).rescaled(1 / 4).beta
    0.125
    """

    model: Model
    beta: float = 0.0
    max_assets: int | None = None
    min_assets: int = 0

    def __post_init__(self) -> None:
        require_type(self.model, Model, "model", "a goal, such as MaxReturn(risk_budget=15)")
        require_number(self.beta, "beta")
        object.__setattr__(self, "min_assets", whole_number(self.min_assets, "min_assets"))
        if self.max_assets is not None:
            require_number(self.max_assets, "max_assets", "a whole number")
            most = (
                None if self.max_assets == math.inf else whole_number(self.max_assets, "max_assets")
            )
            object.__setattr__(self, "max_assets", most)
        _require_non_negative(self.beta, "β (beta)")
        if self.max_assets is not None and self.max_assets < 1:
            raise EngineError("The maximum number of holdings must be at least 1.")
        if self.min_assets < 0:
            raise EngineError("The minimum number of holdings cannot be negative.")
        if self.max_assets is not None and self.min_assets > self.max_assets:
            raise EngineError(
                f"At least {self.min_assets} and at most {self.max_assets} holdings contradict "
                "each other. Change one of them."
            )

    def rescaled(self, factor: float) -> "Setting":
        """The same setting in a unit of time `factor` times as long."""
        beta = self.beta * objective_scale(self.model, factor)
        return replace(self, model=self.model.rescaled(factor), beta=beta)


def require_setting(setting: object) -> None:
    """Refuses anything else, and says how to make one."""
    if not isinstance(setting, Setting):
        goal = type(setting).__name__ if isinstance(setting, Model) else "MaxReturn"
        raise wrong_type(setting, "setting", f"a Setting, such as Setting({goal}(...))")
