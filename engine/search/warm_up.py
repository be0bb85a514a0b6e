"""Compiling the kernels before a search, so that its clock and its threads never wait for that."""

import threading

import numpy as np

from .cholesky import Cholesky
from .compiler import discard_cache
from .dive import dive
from .relaxation import converge
from .stack import allocate, load
from .swaps import descend, resize

_lock = threading.Lock()
_compiled = threading.Event()


def compile_kernels() -> str | None:
    """Compile, or load from the disk cache. Returns a note if that was damaged.

    Later calls return at once.
    """
    with _lock:
        if _compiled.is_set():
            return None
        note = None
        try:
            _call_each_kernel()
        except Exception:  # a damaged cache file fails to unpickle in any number of ways
            discard_cache()
            _call_each_kernel()
            note = "The saved copy of the compiled search was damaged, so it was compiled again."
        _compiled.set()
        return note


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
