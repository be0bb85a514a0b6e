"""Cutting a history into runs, and estimating a market without each of them."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ..analysis import AS_CHOSEN, Derived
from ..common import EngineError, Floats, Ints
from ..market import Estimator, Market, never_changes
from ..problem import NO_MANDATE, UNCONSTRAINED, Constraints, LeastRisk, Mandate, Model, Setting
from .overlap import Overlap

N_RUNS = 5
LEAST_ROWS = 2 * N_RUNS


@dataclass(frozen=True, eq=False)
class Fold:
    """The problem as it looks without one run. `columns` are the assets that its market has."""

    run: slice
    columns: Ints
    market: Market
    constraints: Constraints
    model: Model | None = None  # where the fold has derived figures of its own

    def own(self, setting: Setting) -> Setting:
        return setting if self.model is None else replace(setting, model=self.model)


@dataclass(frozen=True)
class Procedure:
    """How rows of returns become a problem. Figures are in the unit of the estimator.

    `constraints` are those before screening, since the screen is part of each fit. Where their
    bounds only let today's holdings grow, or only shrink, `both_ways` is the mandate without that.
    """

    names: tuple[str, ...]
    estimator: Estimator
    constraints: Constraints = UNCONSTRAINED
    screen_gamma: float | None = None
    derived: Derived = AS_CHOSEN
    both_ways: Mandate | None = None

    def __post_init__(self) -> None:
        self.estimator.require_no_hindsight("validated on history")

    @property
    def rests_on_holdings(self) -> bool:
        """Whether today's holdings bear on the portfolio."""
        return self.both_ways is not None or any(self.constraints.mandate.current.values())

    def without_holdings(self) -> "Procedure":
        """What a held-out fit repeats: it buys from cash, with no limit on trading.

        Today's holdings are largest in what rose, so a fit kept near them has seen every row.
        """
        if not self.rests_on_holdings:
            return self
        mandate = self.constraints.mandate if self.both_ways is None else self.both_ways
        constraints = replace(self.constraints, mandate=mandate.from_cash() or NO_MANDATE)
        return replace(self, constraints=constraints, both_ways=None)

    def overlap(self, setting: Setting) -> Overlap:
        """What its fits learn from each other's runs."""
        chooses_by_return = not isinstance(setting.model, LeastRisk)
        uses_means = chooses_by_return or self.screen_gamma is not None
        return Overlap(means=uses_means and self.estimator.mean != "implied", covariance=True)

    def excess(self, returns: Floats) -> Floats:
        """Each row's returns less the cash rate."""
        return returns - self.estimator.risk_free / self.estimator.periods_per_unit

    def fold(
        self, returns: Floats, run: slice, setting: Setting, index: Floats | None = None
    ) -> Fold:
        """The problem as it looks without the rows of `run`. `index` has a market's returns."""
        rest = np.delete(returns, run, axis=0)
        columns = np.flatnonzero(np.isfinite(rest).all(axis=0) & ~never_changes(rest))
        if columns.size == 0:
            raise EngineError(
                f"No return changes outside periods {run.start + 1} to {run.stop}, so that fold "
                "cannot be left out. Use a longer history."
            )
        rows = rest.take(columns, axis=1)
        names = [self.names[i] for i in columns.tolist()]
        market = self.estimator.fit(rows, names)
        constraints = self.constraints.among(self.names, columns)
        constraints = constraints.with_betas(
            names, rows, None if index is None else np.delete(index, run)
        )
        model = self.derived.setting(rows, market, constraints, setting).model
        if self.screen_gamma is not None:
            gamma = model.gamma if self.derived.gamma else self.screen_gamma
            constraints = constraints.screened(market, gamma)
        return Fold(run, columns, market, constraints, None if self.derived == AS_CHOSEN else model)


def cut_into_runs(n_periods: int) -> list[slice]:
    if n_periods < LEAST_ROWS:
        raise EngineError(
            f"Cross-validation needs at least {LEAST_ROWS} periods, and there are {n_periods}. "
            "Use a longer history."
        )
    cuts = (round(i * n_periods / N_RUNS) for i in range(N_RUNS + 1))
    return [slice(start, stop) for start, stop in pairwise(cuts)]
