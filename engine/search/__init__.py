"""The exact searches, and what they share."""

from .base import Search
from .choice import (
    compile_in_background,
    depends_on_goal,
    kernels_for,
    open_search,
    search_key,
    sharpe_path,
    solve,
    solve_with,
)
from .compiler import WarmUp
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
    "WarmUp",
    "compile_in_background",
    "depends_on_goal",
    "explain_infeasible",
    "kernels_for",
    "open_search",
    "search_key",
    "sharpe_path",
    "solve",
    "solve_with",
]
