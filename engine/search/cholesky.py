"""LAPACK's Cholesky routines, without the GIL that SciPy's wrappers hold for the whole call."""

import ctypes
import math
from typing import Any

import numpy as np
from llvmlite import binding
from numba import types
from numba.extending import get_cython_function_address
from numpy.typing import NDArray
from scipy.linalg.lapack import dtrtrs

from ..common import Floats
from .compiler import INTERPRETED, kernel


def _routine(name: str, n_arguments: int) -> Any:
    address = get_cython_function_address("scipy.linalg.cython_lapack", name)
    if INTERPRETED:
        return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * n_arguments)(address)
    # Called by symbol, because a kernel that holds an address cannot be cached.
    symbol = f"sparse_frontier_{name}"
    binding.add_symbol(symbol, address)
    return types.ExternalFunction(symbol, types.void(*[types.uintp] * n_arguments))


_potrf, _potri, _potrs = _routine("dpotrf", 5), _routine("dpotri", 5), _routine("dpotrs", 8)
_LOWER = np.frombuffer(b"L", np.uint8)  # in Fortran order, so the upper triangle here


@kernel
def _factorise(matrix: Floats, integers: NDArray[np.int32]) -> float:
    n = integers.ctypes.data
    _potrf(_LOWER.ctypes.data, n, matrix.ctypes.data, n, integers[2:].ctypes.data)
    if integers[2] != 0:
        return -math.inf
    total = 0.0
    for i in range(len(matrix)):
        total += math.log(matrix[i, i])
    return 2 * total


@kernel
def _invert(factor: Floats, integers: NDArray[np.int32]) -> None:
    n = integers.ctypes.data
    _potri(_LOWER.ctypes.data, n, factor.ctypes.data, n, integers[2:].ctypes.data)
    for i in range(len(factor)):
        for j in range(i):
            factor[i, j] = factor[j, i]


@kernel
def _solve(factor: Floats, vector: Floats, integers: NDArray[np.int32]) -> None:
    n, one, status = integers.ctypes.data, integers[1:].ctypes.data, integers[2:].ctypes.data
    _potrs(_LOWER.ctypes.data, n, one, factor.ctypes.data, n, vector.ctypes.data, n, status)


class Cholesky:
    """The factor of `matrix` + diag(`shift`), for a symmetric `matrix` with at least one row."""

    def __init__(
        self, matrix: Floats, shift: Floats | float = 0.0, *, overwrite: bool = False
    ) -> None:
        self._factor = np.array(matrix, np.float64, order="C", copy=None if overwrite else True)
        self._factor.reshape(-1)[:: len(matrix) + 1] += shift
        self._integers = np.array([len(matrix), 1, 0], dtype=np.int32)  # n, one column, status
        self.log_determinant = _factorise(self._factor, self._integers)

    @property
    def exists(self) -> bool:
        """Whether the matrix is positive definite. The other methods need it to be."""
        return math.isfinite(self.log_determinant)

    def solve(self, vector: Floats) -> Floats:
        solution = np.array(vector, dtype=np.float64)
        _solve(self._factor, solution, self._integers)
        return solution

    def upper(self) -> Floats:
        """L', where the matrix is LL'."""
        return np.triu(self._factor)

    def whiten(self, rows: Floats) -> Floats:
        """L⁻¹ times each of `rows`."""
        return dtrtrs(self._factor.T, rows.T, lower=1)[0].T

    def unwhiten(self, vector: Floats) -> Floats:
        """L'⁻¹ times `vector`, which completes the solve that `whiten` began."""
        return dtrtrs(self._factor.T, vector, lower=1, trans=1)[0]

    def inverse(self) -> Floats:
        inverse = self._factor.copy()
        _invert(inverse, self._integers)
        return inverse
