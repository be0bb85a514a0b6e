"""A Cholesky factor that gains and loses rows. Its diagonal holds reciprocals."""

import math

from ...common import Floats
from ..compiler import subkernel


@subkernel
def _forward(factor: Floats, size: int, vector: Floats) -> None:
    for i in range(size):
        total = 0.0
        for j in range(i):
            total += factor[i, j] * vector[j]
        vector[i] = (vector[i] - total) * factor[i, i]


@subkernel
def solve(factor: Floats, size: int, vector: Floats) -> None:
    _forward(factor, size, vector)
    for i in range(size - 1, -1, -1):
        vector[i] = entry = vector[i] * factor[i, i]
        for j in range(i):
            vector[j] -= entry * factor[i, j]


@subkernel
def append(factor: Floats, size: int) -> None:
    """Take in the row of the matrix that the caller has written to `factor[size]`."""
    row = factor[size]
    _forward(factor, size, row)
    rest = row[size]
    for j in range(size):
        rest -= row[j] * row[j]
    row[size] = 1 / math.sqrt(max(rest, 1e-14 * row[size]))


@subkernel
def remove(factor: Floats, size: int, gone: int, rotation: Floats) -> None:
    """Delete a row and its column. Rotations bring the rows below back into a triangle."""
    for i in range(gone, size - 1):
        for j in range(gone):
            factor[i, j] = factor[i + 1, j]
        carried = factor[i + 1, gone]
        for j in range(gone, i):
            cosine, sine, entry = rotation[j, 0], rotation[j, 1], factor[i + 1, j + 1]
            factor[i, j] = cosine * carried + sine * entry
            carried = cosine * entry - sine * carried
        diagonal = 1 / factor[i + 1, i + 1]
        factor[i, i] = shrink = 1 / math.sqrt(carried * carried + diagonal * diagonal)
        rotation[i, 0], rotation[i, 1] = carried * shrink, diagonal * shrink
