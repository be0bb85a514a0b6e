"""The exact searches, and what they share."""

from .base import Search
from .choice import (
    compile_in_background,
    compile_kernels,
    kernels_at_hand,
    open_search,
    search_key,
    sharpe_path,
    solve,
    solve_with,
)
from .conflict import explain_infeasible
from .lanes import SERIAL_BLAS
from .mandate.mandate_search import MandateSearch
from .mandate.reweighing import Reweighing
from .sharpe.path_search import PathSearch

__all__ = [
    "SERIAL_BLAS",
    "MandateSearch",
    "PathSearch",
    "Reweighing",
    "Search",
    "compile_in_background",
    "compile_kernels",
    "explain_infeasible",
    "kernels_at_hand",
    "open_search",
    "search_key",
    "sharpe_path",
    "solve",
    "solve_with",
]
