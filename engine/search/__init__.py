"""The exact searches, and what they share."""

from .base import Search
from .choice import compile_kernels, open_search, search_key, sharpe_path, solve
from .lanes import SERIAL_BLAS
from .sharpe.path_search import PathSearch

__all__ = [
    "SERIAL_BLAS",
    "PathSearch",
    "Search",
    "compile_kernels",
    "open_search",
    "search_key",
    "sharpe_path",
    "solve",
]
