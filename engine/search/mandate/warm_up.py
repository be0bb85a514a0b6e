"""A call of each kernel, which compiles it."""

import numpy as np

from ...market import market_from_moments
from ...problem import UNCONSTRAINED
from ..cholesky import Cholesky
from ..compiler import WarmUp
from .bounding import relax
from .convex.response import Terms, best_step, respond
from .dive import dive
from .problem import Problem
from .swaps import start_walk, tabu_search
from .workspace import TOP, Goal, allocate


def _call_each_kernel() -> None:
    factor = Cholesky(np.eye(2))
    factor.solve(np.ones(2))
    factor.inverse()
    problem = Problem(market_from_moments(np.ones(2), np.eye(2)), UNCONSTRAINED)
    part = problem.part(np.arange(2), np.eye(2), np.full(2, 0.5))
    levels, active = allocate(2, len(problem.rows))
    levels.uncertainty[0], closed = (1, 0, 0), Goal(0.0, 0.0, 0.0, 0.0, False, True)
    relax(part, levels, active, closed, 0.0, 0)
    levels.counters[TOP] = -1
    dive(part, levels, active, closed, 0.0, 0)
    ones = np.ones(2)
    terms, costs = Terms(ones, ones, ones, ones), np.zeros((3, 2))
    respond(terms, costs, np.zeros(2), np.zeros(2, dtype=bool))
    best_step(terms, costs, costs, 0.0, 0.0)
    tabu_search(
        np.eye(2),
        ones,
        ones,
        start_walk(np.eye(2), ones, ones, np.arange(1)),
        np.zeros(0, np.int64),
    )


compile_kernels = WarmUp(_call_each_kernel, last_kernel=tabu_search)
