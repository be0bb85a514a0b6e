"""Compiling the kernels before a search, so that its clock and its threads never wait for that."""

import numpy as np

from ..cholesky import Cholesky
from ..compiler import WarmUp
from .dive import dive
from .relaxation import converge
from .stack import allocate, load
from .swaps import descend, resize


def _call_each_kernel() -> None:
    matrix, vector, flags = np.eye(3) * 2, np.ones(3), np.zeros(3, dtype=bool)
    factor = Cholesky(matrix)
    factor.solve(vector)
    factor.inverse()
    stack = allocate(3, long_only=False)
    load(stack, matrix, vector, vector, vector, flags)
    converge(stack, 0.0, 0.0, 0)
    dive(stack, np.inf, 0, flags)
    inside, pinned = np.zeros(2, dtype=bool), np.zeros(2, dtype=bool)
    resize(matrix, inside, pinned, True)
    descend(matrix, inside, pinned, vector, 0)


compile_kernels = WarmUp(_call_each_kernel, last_kernel=descend)
