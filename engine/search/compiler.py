"""How the kernels are compiled and cached."""

import contextlib
import hashlib
import inspect
import sys
import threading
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])

_kernels: list[Any] = []
_sources = hashlib.sha256()


def kernel(function: _Function) -> _Function:
    """Compile a function that allocates nothing and runs without the GIL."""
    # Numba's cache overlooks edits to a callee in another file, and fails if a module is loaded
    # under a second name. Naming the entry after both avoids stale code.
    function.__qualname__ += f"_{_fingerprint(function.__module__)}"
    compiled = numba.njit(
        nogil=True,
        error_model="numpy",
        fastmath={"reassoc", "contract", "nsz"},  # lets sums vectorise, and keeps infinities
        _nrt=False,  # no reference counting on array views
    )(function)
    with contextlib.suppress(RuntimeError):  # no folder is writable, so compile on every start
        compiled.enable_caching()
    _kernels.append(compiled)
    return cast(_Function, compiled)


@cache
def _fingerprint(module: str) -> str:
    """Covers this module and every kernel module imported before it, so all that it can call."""
    _sources.update((module + inspect.getsource(sys.modules[module])).encode())
    return _sources.hexdigest()[:12]


class WarmUp:
    """Compiles a search's kernels beforehand, so that its clock and threads never wait for that."""

    def __init__(self, call_each_kernel: Callable[[], None]) -> None:
        self._call_each_kernel = call_each_kernel
        self._lock, self._compiled = threading.Lock(), False

    def __call__(self) -> str | None:
        """Compile, or load from the disk cache. Returns a note if that was damaged.

        Later calls return at once.
        """
        with self._lock:
            if self._compiled:
                return None
            note = None
            try:
                self._call_each_kernel()
            except Exception:  # a damaged cache file fails to unpickle in any number of ways
                for compiled in _kernels:
                    compiled.recompile()
                self._call_each_kernel()
                note = (
                    "The saved copy of the compiled search was damaged, so it was compiled again."
                )
            self._compiled = True
            return note
