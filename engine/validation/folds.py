"""Cutting a history into runs, and estimating a market without each of them."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..common import EngineError, Floats, Ints
from ..market import Estimator, Market, never_changes
from ..problem import UNCONSTRAINED, Constraints

N_RUNS = 5
LEAST_ROWS = 2 * N_RUNS


@dataclass(frozen=True, eq=False)
class Fold:
    """The problem as it looks without one run. `columns` are the assets that its market has."""

    run: slice
    columns: Ints
    market: Market
    constraints: Constraints


@dataclass(frozen=True)
class Procedure:
    """How rows of returns become a problem. Figures are in the unit of the estimator.

    `constraints` are those before screening, since the screen is part of each fit.
    """

    names: tuple[str, ...]
    estimator: Estimator
    constraints: Constraints = UNCONSTRAINED
    screen_gamma: float | None = None

    def __post_init__(self) -> None:
        self.estimator.require_no_hindsight("validated on history")

    def fold(self, returns: Floats, run: slice) -> Fold:
        rest = np.delete(returns, run, axis=0)
        columns = np.flatnonzero(~never_changes(rest))
        if columns.size == 0:
            raise EngineError(
                f"No return changes outside rows {run.start + 1} to {run.stop}, so those cannot be "
                "held out. Use a longer history."
            )
        names = [self.names[i] for i in columns.tolist()]
        market = self.estimator.fit(rest.take(columns, axis=1), names)
        constraints = self.constraints.among(self.names, columns)
        if self.screen_gamma is not None:
            constraints = constraints.screened(market, self.screen_gamma)
        return Fold(run, columns, market, constraints)


def cut_into_runs(n_periods: int) -> list[slice]:
    if n_periods < LEAST_ROWS:
        raise EngineError(
            f"Holding rows out needs at least {LEAST_ROWS}, and there are {n_periods}. Use a "
            "longer history."
        )
    cuts = (round(i * n_periods / N_RUNS) for i in range(N_RUNS + 1))
    return [slice(start, stop) for start, stop in pairwise(cuts)]
