"""How the kernels are compiled and cached."""

import atexit
import contextlib
import hashlib
import inspect
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import binding

_Function = TypeVar("_Function", bound=Callable[..., Any])

_COMPILE = """
import importlib, os, sys
if hasattr(os, "nice"):
    os.nice(int(sys.argv[2]))
importlib.import_module(sys.argv[1]).compile_kernels()
"""


def _toolchain() -> str:
    """What else makes numba compile again. It would keep the names of its stale files."""
    processor = numba.config.CPU_NAME or binding.get_host_cpu_name()
    return f"{numba.__version__} {sys.implementation.cache_tag} {processor}"


_kernels: list[Any] = []
# This file counts too, for the flags below.
_sources = hashlib.sha256((_toolchain() + inspect.getsource(sys.modules[__name__])).encode())
INTERPRETED = bool(numba.config.DISABLE_JIT)  # by NUMBA_DISABLE_JIT=1, to debug a kernel


def kernel(function: _Function) -> _Function:
    """Compile a function that allocates nothing and runs without the GIL."""
    return _compiled(function, from_python=True)


def subkernel(function: _Function) -> _Function:
    """A kernel that only kernels call, and that would crash Python if it called it.

    Unpacking arguments from Python is much of the code to compile, and this has none of that.
    """
    return _compiled(function, from_python=False)


def _compiled(function: _Function, from_python: bool) -> _Function:
    if INTERPRETED:
        return np.errstate(all="ignore")(function)
    # Numba's cache overlooks edits to a callee in another file, and fails if a module is loaded
    # under a second name. Naming the entry after both avoids stale code.
    function.__qualname__ += f"_{_fingerprint(function.__module__)}"
    compiled = numba.njit(
        nogil=True,
        error_model="numpy",
        fastmath={"reassoc", "contract", "nsz"},  # lets sums vectorise, and keeps infinities
        no_cpython_wrapper=not from_python,
        no_cfunc_wrapper=True,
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
    """Compiles a search's kernels beforehand, so that its clock and threads never wait for that.

    It is the `compile_kernels` of the module that has `call_each_kernel`.
    """

    def __init__(self, call_each_kernel: Callable[[], None], last_kernel: Any = None) -> None:
        self._call_each_kernel, self._last_kernel = call_each_kernel, last_kernel
        self._lock, self._compiled = threading.Lock(), INTERPRETED
        self._starting = threading.Lock()
        self._background: threading.Thread | None = None

    @property
    def at_hand(self) -> bool:
        """Whether a call would take only a moment."""
        if self._compiled:
            return True
        if self._background is not None:
            return not self._background.is_alive()
        folder = self._cache_folder()
        return folder is not None and any(folder.glob(f"*.{self._last_kernel.__qualname__}-*.nbc"))

    def begin(self, niceness: int) -> None:
        """Compile in the background, unless the kernels are `at_hand`."""
        with self._starting:
            if self._background is None and not self.at_hand:
                thread = threading.Thread(
                    target=self._compile_aside, args=(niceness,), name="compile", daemon=True
                )
                thread.start()
                self._background = thread

    def _cache_folder(self) -> Path | None:
        folder = None if self._last_kernel is None else self._last_kernel.stats.cache_path
        return None if folder is None else Path(folder)

    def _compile_aside(self, niceness: int) -> None:
        """Numba holds Python's lock while it compiles, so another process fills the disk cache.

        Whatever that leaves undone is compiled here.
        """
        if self._cache_folder() is not None:
            module, quiet = self._call_each_kernel.__module__, subprocess.DEVNULL
            command = [sys.executable, "-P", "-c", _COMPILE, module, str(niceness)]
            environment = {**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path))}
            with self._lock, contextlib.suppress(OSError):
                process = subprocess.Popen(command, env=environment, stdout=quiet, stderr=quiet)
                atexit.register(process.kill)
                process.wait()
        self()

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
