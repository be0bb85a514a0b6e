"""The exact searches, and what they share."""

from .base import Search
from .choice import compile_kernels, open_search, search_key, sharpe_path, solve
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
    "compile_kernels",
    "explain_infeasible",
    "open_search",
    "search_key",
    "sharpe_path",
    "solve",
]
