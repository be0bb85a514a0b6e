"""What to backtest, and by which rules."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from ..analysis import AS_CHOSEN, Derived
from ..common import EngineError, Ints, Remedy, Wanted
from ..market import MIN_PERIODS, Estimator, Market
from ..problem import (
    UNCONSTRAINED,
    Constraints,
    MaxReturn,
    Setting,
    SharpePath,
    allowed_sizes,
    paper_model,
)
from ..search import WarmUp, depends_on_goal, kernels_for

MOST_CELLS = 100
MOST_COST, MOST_FEE = 1000.0, 1000.0
LABELS = {
    "robust": "Robust sparse",
    "sparse": "Sparse, γ = 0",
    "all_assets": "All assets",
    "equal_weights": "Equal weights",
}


@dataclass(frozen=True)
class Rules:
    """Estimate on `window` rows, hold for the next `hold`, and move on by as many."""

    window: int
    hold: int
    cost: float = 0.0  # basis points of the value traded
    drift: bool = True  # otherwise the weights are restored after every row
    screen: bool = False  # every optimised strategy chooses among the assets that pass at γ
    skip_empty: bool = False  # leave out the dates on which none does, instead of holding cash
    borrow_fee: float = 0.0  # percent a year of the value sold short
    delisting_return: float = 0.0  # percent, on the last price of a holding whose prices end

    def __post_init__(self) -> None:
        if self.window < MIN_PERIODS:
            raise EngineError(
                f"The lookback needs at least {MIN_PERIODS} periods, not {self.window}."
            )
        if self.hold < 1:
            raise EngineError(f"Rebalances must be at least 1 period apart, not {self.hold}.")
        if not 0 <= self.cost <= MOST_COST:
            raise EngineError(
                f"The trading cost must be from 0 to {MOST_COST:g} basis points, not {self.cost:g}."
            )
        if not 0 <= self.borrow_fee <= MOST_FEE:
            raise EngineError(f"The borrow fee must be from 0 to {MOST_FEE:g}% a year.")
        if not -100 <= self.delisting_return <= MOST_FEE:
            raise EngineError(f"The delisting return must be from −100% to {MOST_FEE:g}%.")

    def starts(self, n_periods: int) -> range:
        """The first row of each whole holding period."""
        if n_periods < self.window + self.hold:
            window = max(n_periods // 2, MIN_PERIODS)
            hold = min(self.hold, max((n_periods - window) // 4, 1))
            shorter = Remedy.of(
                f"Look back {window} periods, and rebalance every {hold}", window=window, hold=hold
            )
            raise EngineError(
                f"A lookback of {self.window} periods and a rebalance every {self.hold} need "
                f"{self.window + self.hold} periods of returns, and there are {n_periods}.",
                *([shorter] if window < n_periods else []),
                Remedy.of("Use a longer history", data=Wanted.INPUT),
            )
        return range(self.window, n_periods - self.hold + 1, self.hold)


def usual_rules(periods_per_year: float) -> Rules:
    """Rebalance about monthly, on a year of days, two years of weeks or five of anything slower."""
    if periods_per_year > 100:
        return Rules(252, 21)
    if periods_per_year > 26:
        return Rules(104, 4)
    return Rules(max(round(5 * periods_per_year), MIN_PERIODS), 1)


@dataclass(frozen=True)
class Strategy:
    """A setting, and the γ at which its assets are screened, if they are."""

    setting: Setting
    screen: float | None
    derived: Derived = AS_CHOSEN


@dataclass(frozen=True)
class Plan:
    """Figures are per year. `constraints` are those before screening."""

    setting: Setting
    rules: Rules
    estimator: Estimator
    constraints: Constraints = UNCONSTRAINED
    betas: tuple[float, ...] = ()  # the grid; an empty side stands for the setting's own value
    gammas: tuple[float, ...] = ()
    drop_rate: float | None = None  # if given, the paper's algorithm replaces our search
    time_limit: float = math.inf  # seconds of searching, shared among all windows
    derived: Derived = AS_CHOSEN
    alone: bool = False  # only the setting itself is run, and not the strategies beside it
    benchmark: str | None = None  # the name of what returns are measured against, if not cash

    def __post_init__(self) -> None:
        self.estimator.require_no_hindsight("backtested")
        if len(self.cells) > MOST_CELLS:
            raise EngineError(f"A grid may have {MOST_CELLS} cells at most. Give fewer values.")
        if self.drop_rate is not None and not 0 <= self.drop_rate < 1:
            raise EngineError(f"The drop rate must be from 0 to below 1, not {self.drop_rate:g}.")
        if self.drop_rate is not None and self.constraints.mandate:
            raise EngineError(
                "The paper's algorithm takes no mandate or benchmark. Use the exact search."
            )
        if self.drop_rate is not None:
            paper_model(self.setting.model)
        if not self.time_limit >= 0:
            raise EngineError("The time limit must be zero or more seconds.")
        if not -100 * self.periods_per_year < self.risk_free < 1e12:
            raise EngineError("The risk-free rate must be an ordinary number, in percent.")

    @property
    def periods_per_year(self) -> float:
        return self.estimator.periods_per_unit

    @property
    def risk_free(self) -> float:
        return self.estimator.risk_free

    def allowed_assets(self, names: Sequence[str]) -> Ints:
        """Refuses restrictions that no window could meet, whatever its returns."""
        n = len(names)
        blank = Market(tuple(names), np.zeros(n), np.eye(n))
        allowed = self.constraints.universe(blank)
        if allowed.size == 0:
            raise EngineError(
                "Every asset is excluded, so there is nothing to test. Exclude fewer."
            )
        zeros = np.zeros(allowed.size + 1)
        supports = (allowed[:0],) * zeros.size
        allowed_sizes(
            SharpePath(blank, self.constraints, supports, zeros, zeros, zeros), self.setting
        )
        return allowed

    @property
    def sequential(self) -> bool:
        """Whether a portfolio depends on the one before it."""
        return self.constraints.mandate.trades_matter

    @property
    def kernels(self) -> set[WarmUp]:
        """Free of its limits on trading, the first purchase may have no mandate."""
        limits = [self.constraints, *[UNCONSTRAINED] * self.sequential]
        return {kernels_for(each, s.setting) for each in limits for s in self.strategies}

    @property
    def gamma_only_scales(self) -> bool:
        by_budget = isinstance(self.setting.model, MaxReturn)
        return by_budget and not depends_on_goal(self.constraints, self.setting)

    def with_charges(self, cost: float = 0.0, borrow_fee: float = 0.0) -> "Plan":
        return replace(self, rules=replace(self.rules, cost=cost, borrow_fee=borrow_fee))

    def as_searched(self) -> "Plan":
        """Without the charges that change no portfolio.

        The borrow fee is paid from cash, so it moves the weights that a limit on trading sees.
        """
        return self.with_charges(borrow_fee=self.rules.borrow_fee if self.sequential else 0.0)

    def without_grid(self) -> "Plan":
        return replace(self, betas=(), gammas=())

    @property
    def cells(self) -> tuple[tuple[float, float], ...]:
        """The (β, γ) of the grid, row by row."""
        if not self.betas and not self.gammas:
            return ()
        betas, gammas = self.betas or [self.setting.beta], self.gammas or [self.setting.model.gamma]
        return tuple(dict.fromkeys(product(betas, gammas)))

    def pair(self, beta: float, gamma: float) -> tuple[Strategy, Strategy]:
        """The robust strategy, and the sparse one that trusts the means of the same assets."""
        screen, model = gamma if self.rules.screen else None, self.setting.model
        # At γ = 0 all shapes agree, and the paper's has the quicker search.
        models = replace(model, gamma=gamma), replace(model, gamma=0.0, uncertainty="covariance")
        robust, sparse = (replace(self.setting, model=each, beta=beta) for each in models)
        derived = Derived(goal=self.derived.goal)
        return Strategy(robust, screen, derived), Strategy(sparse, screen, derived)

    @property
    def headline(self) -> dict[str, Strategy]:
        robust, sparse = self.pair(self.setting.beta, self.setting.model.gamma)
        robust = replace(robust, derived=self.derived)
        if self.alone:
            return {"robust": robust}
        sparse = replace(sparse, derived=replace(self.derived, gamma=False))
        dense = Strategy(
            Setting(self.setting.model), robust.screen, replace(self.derived, beta=False)
        )
        return {"robust": robust, "sparse": sparse, "all_assets": dense}

    @property
    def strategies(self) -> tuple[Strategy, ...]:
        """Every distinct one that is optimised, in the headline or in the grid."""
        in_grid = (strategy for cell in self.cells for strategy in self.pair(*cell))
        return tuple(dict.fromkeys([*self.headline.values(), *in_grid]))
