"""The array types of the engine, and two helpers for them."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

_Scalar = TypeVar("_Scalar", bound=np.generic)


def frozen(array: NDArray[_Scalar]) -> NDArray[_Scalar]:
    """A read-only copy, so that a result can be shared between threads and users."""
    copy = array.copy()
    copy.flags.writeable = False
    return copy


def submatrix(matrix: Floats, rows: Ints, columns: Ints) -> Floats:
    return matrix.take(rows, axis=0).take(columns, axis=1)
