"""The best weights of a given set of assets, by Clarabel or by our own Newton method."""

import math
from collections.abc import Generator
from dataclasses import dataclass
from functools import lru_cache

import clarabel
import numpy as np
from scipy.linalg import cholesky
from scipy.sparse import csc_matrix

from ...common import Floats, Ints, submatrix
from ...problem import (
    LeastRisk,
    MaxReturn,
    MaxSharpe,
    MinRisk,
    Model,
    Shape,
    ratio_risk_limit,
    tolerance,
)
from .convex.program import Program
from .convex.solver import solve_convex
from .problem import Problem
from .workspace import GROSS, NET, RETURN, TURNOVER

# From this many assets on, Newton's method goes first. It is quicker than a dense cone.
MANY_ASSETS = 40
# An interior-point method only approaches a weight of zero.
NEGLIGIBLE = 1e-7
# Accuracy, whether to rescale, and the longest step. Degenerate problems need the later ones.
ATTEMPTS = ((1e-11, False, 0.99), (1e-10, True, 0.9), (1e-10, False, 0.7), (1e-9, True, 0.8))


@dataclass(frozen=True, eq=False)
class Leaf:
    """`weights` is None if the solver found none. Nothing on these assets goes below `bound`."""

    weights: Floats | None
    bound: float


def newton_steps(
    problem: Problem, model: Model, assets: Ints, low: Floats, high: Floats
) -> Generator[None, None, Leaf]:
    """As `solve_leaf`, in short steps, and with a bound that our own certificate proves."""
    delta = problem.plain_delta[assets]
    yield
    weights, bound = yield from solve_convex(Program(problem, model, assets, low, high, delta))
    if isinstance(model, MaxSharpe):
        positive = -bound > tolerance(problem.market, model, np.zeros(1))[0]
        return Leaf(weights, bound) if positive else Leaf(None, math.inf)
    bound *= problem.scale
    return Leaf(weights, bound if isinstance(model, MaxReturn) else bound**2)


def solve_by_newton(
    problem: Problem, model: Model, assets: Ints, low: Floats, high: Floats
) -> Leaf:
    """All of `newton_steps` at once."""
    steps = newton_steps(problem, model, assets, low, high)
    try:
        while True:
            next(steps)
    except StopIteration as end:
        leaf: Leaf = end.value
        return leaf


def solve_leaf(problem: Problem, model: Model, assets: Ints, low: Floats, high: Floats) -> Leaf:
    """With each weight from `low` to `high`, by Clarabel. The bound is in the market's units."""
    shape = model.uncertainty if model.gamma and not isinstance(model, LeastRisk) else "covariance"
    cone = _Cone(problem, assets, low, high, shape)
    mean = cone.padded(problem.rows[RETURN, assets]) - problem.trade_cost * cone.traded
    sunk = problem.trade_cost * problem.selling_all + problem.trade_cost * cone.traded_constant
    risk, scale = np.eye(1, cone.width, cone.width - 1)[0], problem.scale
    if isinstance(model, MaxSharpe):
        loss = np.append(model.gamma * cone.uncertainty - mean, sunk)
        return _highest_ratio(problem, model, cone, loss, low, high)
    if isinstance(model, MaxReturn):
        cone.require(risk, -math.inf, model.risk_budget / scale)
    elif isinstance(model, MinRisk):
        cone.require(
            mean - model.gamma * cone.uncertainty, model.excess_target / scale + sunk, math.inf
        )
    by_return = isinstance(model, MaxReturn)
    solution = cone.minimise(model.gamma * cone.uncertainty - mean if by_return else risk)

    if solution is None:
        return Leaf(None, -math.inf)
    status = str(solution.status)
    if status == "PrimalInfeasible":
        return Leaf(None, math.inf)
    weights = np.clip(solution.x[: len(assets)], low, high)
    if status != "Solved":
        return Leaf(weights if np.isfinite(weights).all() else None, -math.inf)
    least = min(solution.obj_val, solution.obj_val_dual)
    return Leaf(weights, scale * (least + sunk) if by_return else (scale * max(least, 0.0)) ** 2)


def _highest_ratio(
    problem: Problem, model: MaxSharpe, cone: "_Cone", loss: Floats, low: Floats, high: Floats
) -> Leaf:
    """Charnes and Cooper's change of variables: with y = tx and t = 1/σ, the ratio is concave.

    `loss` is minus the worst-case return, with its constant last.
    """
    cone.homogenise()
    risk, multiple = np.eye(2, cone.width, cone.width - 2)
    cone.require(risk, -math.inf, 1.0)
    cone.require(multiple, problem.scale / ratio_risk_limit(problem.market), math.inf)
    solution = cone.minimise(loss)
    if solution is None:
        return Leaf(None, -math.inf)
    status = str(solution.status)
    if status == "PrimalInfeasible":
        return Leaf(None, math.inf)
    least = min(solution.obj_val, solution.obj_val_dual) if status == "Solved" else -math.inf
    if -least <= tolerance(problem.market, model, np.zeros(1))[0]:
        return Leaf(None, math.inf)  # no ratio is above zero
    if not (np.isfinite(solution.x).all() and solution.x[-1] > 0):
        return Leaf(None, least)
    return Leaf(np.clip(np.array(solution.x[: len(low)]) / solution.x[-1], low, high), least)


@lru_cache(maxsize=256)
def _no_squares(width: int) -> csc_matrix:
    return csc_matrix((width, width))


def _sparse(matrix: Floats) -> csc_matrix:
    """SciPy's own conversion takes as long as a small problem's solution."""
    columns, rows = np.nonzero(matrix.T)
    starts = np.searchsorted(columns, np.arange(matrix.shape[1] + 1))
    parts = matrix[rows, columns], rows.astype(np.int32), starts.astype(np.int32)
    return csc_matrix(parts, matrix.shape)


class _Cone:
    """The variables are the weights, the sizes and trades that have a kink, a diagonal s, and σ."""

    def __init__(
        self, problem: Problem, assets: Ints, low: Floats, high: Floats, shape: Shape
    ) -> None:
        n, current, volatility = len(assets), problem.current[assets], problem.volatility[assets]
        trading = problem.trade_cost > 0 or math.isfinite(problem.high[TURNOVER])
        sized = math.isfinite(problem.high[GROSS]) or shape == "box"
        either = np.flatnonzero((low < 0) & (high > 0) & sized)
        crossing = np.flatnonzero((low < current) & (high > current) & trading)
        self.width = n + len(either) + len(crossing) + (shape == "diagonal") + 1
        self._rows: list[Floats] = []
        self._low: list[Floats] = []
        self._high: list[Floats] = []
        factor = np.asarray(cholesky(submatrix(problem.covariance, assets, assets)), float)
        self.uncertainty = np.eye(1, self.width, self.width - 1)[0]
        self._norms = [np.vstack([self.uncertainty, self.padded(factor)])]

        self.require(np.eye(n, self.width), low, high)
        gross, _ = self._distance(np.zeros(n), low, either, n)
        if shape == "box":
            self.uncertainty = gross * self.padded(np.append(volatility, volatility[either]))
        elif shape == "diagonal":
            self.uncertainty = np.roll(self.uncertainty, -1)
            self._norms.append(np.vstack([self.uncertainty, self.padded(np.diag(volatility))]))
        self.traded, constant = self._distance(current, low, crossing, n + len(either))
        self.traded_constant = constant - float(np.abs(current).sum())
        self.require(gross, -math.inf, problem.high[GROSS])
        self.require(self.traded, -math.inf, problem.high[TURNOVER] - self.traded_constant)
        self.require(self.padded(problem.rows[NET:, assets]), problem.low[NET:], problem.high[NET:])

    def padded(self, rows: Floats) -> Floats:
        wide = np.zeros((*rows.shape[:-1], self.width))
        wide[..., : rows.shape[-1]] = rows
        return wide

    def require(self, rows: Floats, low: Floats | float, high: Floats | float) -> None:
        self._rows.append(np.atleast_2d(rows))
        self._low.append(np.full(len(self._rows[-1]), low))
        self._high.append(np.full(len(self._rows[-1]), high))

    def homogenise(self) -> None:
        """Add a last variable that multiplies the sides of every limit so far."""
        rows, low, high = (np.concatenate(each) for each in (self._rows, self._low, self._high))
        self.width += 1
        self._norms = [self.padded(norm) for norm in self._norms]
        self._rows, self._low, self._high = [], [], []
        equal = low >= high
        above, below = np.isfinite(low) & ~equal, np.isfinite(high) & ~equal
        self.require(np.column_stack([rows[equal], -high[equal]]), 0.0, 0.0)
        self.require(np.column_stack([rows[above], -low[above]]), 0.0, math.inf)
        self.require(np.column_stack([rows[below], -high[below]]), -math.inf, 0.0)

    def _distance(
        self, start: Floats, low: Floats, kinked: Ints, first: int
    ) -> tuple[Floats, float]:
        """Σ |x − start| as a row and a constant, with a variable from `first` on for each kink."""
        signs = np.where(low >= start, 1.0, -1.0)
        signs[kinked] = 0
        row = self.padded(signs)
        if len(kinked):
            own, weight = (
                np.eye(len(kinked), self.width, first),
                np.eye(len(low), self.width)[kinked],
            )
            self.require(weight - own, -math.inf, start[kinked])
            self.require(weight + own, start[kinked], math.inf)
            row += own.sum(axis=0)
        return row, -float(signs @ start)

    def minimise(self, cost: Floats) -> "clarabel.DefaultSolution | None":
        rows, low, high = (np.concatenate(each) for each in (self._rows, self._low, self._high))
        equal = low >= high
        above, below = np.isfinite(low) & ~equal, np.isfinite(high) & ~equal
        norm = np.vstack(self._norms)
        matrix = np.vstack([rows[equal], rows[below], -rows[above], -norm])
        sides = np.concatenate([high[equal], high[below], -low[above], np.zeros(len(norm))])
        cones = [
            clarabel.ZeroConeT(int(equal.sum())),
            clarabel.NonnegativeConeT(int(above.sum() + below.sum())),
            *(clarabel.SecondOrderConeT(len(each)) for each in self._norms),
        ]
        problem = _no_squares(self.width), cost, _sparse(matrix), sides, cones
        solution = None
        for accuracy, equilibrate, step in ATTEMPTS:
            settings = clarabel.DefaultSettings()
            settings.verbose, settings.max_threads = False, 1
            settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = accuracy
            settings.equilibrate_enable, settings.max_step_fraction = equilibrate, step
            try:
                solution = clarabel.DefaultSolver(*problem, settings).solve()
            except (Exception, KeyboardInterrupt, SystemExit):
                raise
            except BaseException:  # a panic in its Rust code, whose class cannot be imported
                continue
            if str(solution.status) in ("Solved", "PrimalInfeasible"):
                break
        return solution
