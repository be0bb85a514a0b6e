"""Branch-and-bound for the Sharpe path. docs/method.md explains the bounds."""

from .path_search import PathSearch, sharpe_path, solve
from .warm_up import compile_kernels

__all__ = ["PathSearch", "compile_kernels", "sharpe_path", "solve"]
