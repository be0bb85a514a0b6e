"""A problem under a mandate as a mixed-integer cone model for CPLEX, on one thread.

Each side of an asset has a size and a binary, tied by its limits as big-M. The perspective model
also splits δ from the covariance, in the risk budget or in the variance that is minimised. It
cannot do so in γσ, which would not be convex.
"""

import math
import time
from dataclasses import dataclass
from typing import Any

import numpy as np

from sparse_frontier.engine import MaxReturn, MinRisk
from sparse_frontier.engine.common import Floats
from sparse_frontier.engine.search.split import starting_split
from sparse_frontier.study.posing.problems import Problem

Row = dict[int, float]
# The big-M of a position that nothing else limits.
LARGEST_POSITION = 2.0
LICENCE_ERROR = 1016


@dataclass(frozen=True)
class Result:
    objective: float
    proven: bool
    seconds: float


def solve_by_cplex(problem: Problem, cap: float, perspective: bool) -> Result | None:
    """None if the model is too large for the licence. Building the model is not timed."""
    import cplex

    solver = _Model(cplex.Cplex(), problem, perspective).solver
    for stream in ("log", "results", "warning", "error"):
        getattr(solver, f"set_{stream}_stream")(None)
    solver.parameters.threads.set(1)
    solver.parameters.timelimit.set(cap)
    solver.parameters.mip.tolerances.mipgap.set(1e-6)
    start = time.perf_counter()
    try:
        solver.solve()
    except cplex.exceptions.CplexSolverError as error:
        if error.args[2] == LICENCE_ERROR:
            return None
        raise
    seconds, solution = time.perf_counter() - start, solver.solution
    proven = solution.get_status() in (
        solution.status.MIP_optimal,
        solution.status.optimal_tolerance,
    )
    found = solution.is_primal_feasible()
    return Result(solution.get_objective_value() if found else math.inf, proven, seconds)


class _Model:
    def __init__(self, solver: Any, problem: Problem, perspective: bool) -> None:
        self.solver, self._problem = solver, problem
        self._market, self._mandate = problem.market, problem.constraints.mandate
        self._sizes: list[Row] = []  # for each asset, the variables that add up to its size
        self._held: list[Row] = []
        self._weights = self._add_positions()
        self._add_limits()
        self._add_goal(self._add_trades(), perspective)

    def _variable(self, low: float = 0.0, high: float = 1e20, binary: bool = False) -> int:
        return self.solver.variables.add(lb=[low], ub=[high], types="B" if binary else "C")[0]

    def _require(self, row: Row, low: float = -math.inf, high: float | None = None) -> None:
        sides = [("G", low), ("L", math.inf if high is None else high)]
        for sense, side in [("E", low)] if low == high else sides:
            if math.isfinite(side) and row:
                terms = [list(row), [float(value) for value in row.values()]]
                self.solver.linear_constraints.add([terms], sense, [float(side)])

    def _add_positions(self) -> list[int]:
        constraints, setting, weights = self._problem.constraints, self._problem.setting, []
        for i, (least, most) in enumerate(
            zip(*self._mandate.size_ranges(self._market.names), strict=True)
        ):
            cap = min(
                most,
                self._mandate.net_range[1] if constraints.long_only else math.inf,
                LARGEST_POSITION,
            )
            cap = 0.0 if i in constraints.never else cap
            sides = [
                (self._variable(), self._variable(0, 1, True))
                for _ in range(1 if constraints.long_only else 2)
            ]
            for size, held in sides:
                self._require({size: 1, held: -cap}, high=0)
                self._require({size: 1, held: -least} if least else {}, low=0)
            self._sizes.append({size: 1.0 for size, _ in sides})
            self._held.append({held: 1.0 for _, held in sides})
            self._require(
                self._held[-1],
                1 if i in constraints.always else -math.inf,
                1 if len(sides) > 1 else None,
            )
            weights.append(sides[0][0] if constraints.long_only else self._variable(-cap, cap))
            if not constraints.long_only:
                self._require({weights[-1]: -1, sides[0][0]: 1, sides[1][0]: -1}, 0, 0)
        self._require(_total(self._held), setting.min_assets or -math.inf, setting.max_assets)
        return weights

    def _add_limits(self) -> None:
        mandate, by_name = self._mandate, dict(zip(self._market.names, self._weights, strict=True))
        self._require(dict.fromkeys(self._weights, 1.0), *mandate.net_range)
        self._require(_total(self._sizes), high=mandate.max_gross)
        for group in mandate.groups:
            self._require(
                {by_name[name]: 1.0 for name in group.assets}, *mandate.group_range(group)
            )
        for exposure in mandate.exposures:
            row = {by_name[name]: value for name, value in exposure.values.items()}
            self._require(row, *exposure.range)
        for name, variable in by_name.items():
            sides = mandate.lower_bounds.get(name, -math.inf), mandate.upper_bounds.get(name)
            self._require({variable: 1.0}, *sides)

    def _add_trades(self) -> Row:
        """An asset that is not held now trades its whole size, and needs no variable for that."""
        traded = list(self._sizes)
        for i in np.flatnonzero(current := self._mandate.current_weights(self._market.names)):
            trade = self._variable()
            self._require({trade: 1, self._weights[i]: -1}, low=-current[i])
            self._require({trade: 1, self._weights[i]: 1}, low=current[i])
            traded[i] = {trade: 1.0}
        self._require(_total(traded), high=self._mandate.max_turnover)
        if self._mandate.max_trades is not None or self._mandate.min_trade:
            self._count_trades(current)
        return _total(traded)

    def _count_trades(self, current: Floats) -> None:
        """A binary for each purchase and each sale. To hold a new asset is to trade it."""
        least, made = self._mandate.min_trade or 0.0, list(self._held)
        for i, now in enumerate(current.tolist()):
            if not now:
                self._require(self._sizes[i] | dict.fromkeys(self._held[i], -least), low=0)
                continue
            buys, sells = (self._variable(0, 1, True) for _ in range(2))
            reach = abs(now) + min(self._mandate.max_weight or math.inf, LARGEST_POSITION)
            self._require({self._weights[i]: 1, buys: -reach, sells: least}, high=now)
            self._require({self._weights[i]: 1, buys: -least, sells: reach}, low=now)
            made[i] = {buys: 1.0, sells: 1.0}
            self._require(made[i], high=1)
        self._require(_total(made), high=self._mandate.max_trades)

    def _add_goal(self, traded: Row, perspective: bool) -> None:
        setting, covariance = self._problem.setting, self._market.covariance
        model, cost = setting.model, self._mandate.trade_cost / 100
        worst = dict(zip(self._weights, self._market.excess_mean.tolist(), strict=True))
        worst = _total([worst, {variable: -cost for variable in traded if cost}])
        gamma = model.gamma if isinstance(model, MaxReturn | MinRisk) else 0.0
        if by_cone := bool(gamma) and model.uncertainty == "covariance":
            risk = self._variable(0, model.risk_budget if isinstance(model, MaxReturn) else 1e20)
            self._require_square(covariance, {}, 0.0, less={(risk, risk): -1.0})
            worst[risk] = -gamma
        elif gamma and model.uncertainty == "diagonal":
            worst[spread := self._variable()] = -gamma
            variances = np.diag(np.diag(covariance))
            self._require_square(variances, {}, 0.0, less={(spread, spread): -1.0})
        elif gamma:
            pairs = zip(self._sizes, self._market.volatility.tolist(), strict=True)
            worst = _total([worst, *(dict.fromkeys(row, -gamma * each) for row, each in pairs)])
        shared, own = self._split() if perspective else (covariance, {})
        objective = dict.fromkeys(_total(self._held), setting.beta)
        if isinstance(model, MaxReturn):
            if perspective or not by_cone:
                self._require_square(shared, own, model.risk_budget**2)
            objective |= {variable: -value for variable, value in worst.items()}
        else:
            if isinstance(model, MinRisk):
                self._require(worst, low=model.excess_target)
            objective |= own
            upper = zip(*np.triu_indices(len(shared)), strict=True)
            squares = [(self._weights[i], self._weights[j], 2 * shared[i, j]) for i, j in upper]
            self.solver.objective.set_quadratic_coefficients(squares)
        self.solver.objective.set_linear(objective.items())

    def _split(self) -> tuple[Floats, Row]:
        """Q, and δ times a variable for each side of each asset that is at least size² / held."""
        split, own = starting_split(self._market.covariance), {}
        for barrier in (1.0, 0.2, 0.04):
            list(split.spread_evenly(barrier))
        for delta, sizes, held in zip(split.delta.tolist(), self._sizes, self._held, strict=True):
            for size, binary in zip(sizes, held, strict=True):
                own[square := self._variable()] = delta
                self.solver.quadratic_constraints.add(
                    quad_expr=[[size, square], [size, binary], [1.0, -1.0]]
                )
        return self._market.covariance - np.diag(split.delta), own

    def _require_square(
        self,
        matrix: Floats,
        row: Row,
        high: float,
        less: dict[tuple[int, int], float] | None = None,
    ) -> None:
        terms = {
            (a, b): matrix[i, j]
            for i, a in enumerate(self._weights)
            for j, b in enumerate(self._weights)
            if matrix[i, j]
        }
        terms |= less or {}
        squares = [[a for a, _ in terms], [b for _, b in terms], [float(x) for x in terms.values()]]
        self.solver.quadratic_constraints.add([list(row), list(row.values())], squares, "L", high)


def _total(rows: list[Row]) -> Row:
    total: Row = {}
    for row in rows:
        for variable, value in row.items():
            total[variable] = total.get(variable, 0.0) + value
    return total
