"""Sparse, robust mean-variance portfolios, with proofs of optimality.

`Study` does all that the dashboard and the commands do, and `SparseMeanRisk` is the engine as a
skfolio optimiser. `data` and `engine` are the layers below them.
"""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sparse_frontier.api.study import Study
    from sparse_frontier.engine.skfolio_estimator import SparseMeanRisk

__all__ = ["SparseMeanRisk", "Study", "__version__"]
__version__ = "0.2.0"

# The folder of `app.py`. A clone keeps that, `data` and `engine` beside this package, and the
# wheel has them inside it.
_TREE = Path(__file__).resolve().parent
if not (_TREE / "app.py").is_file():
    _TREE = _TREE.parent
    __path__.insert(0, str(_TREE))


if not TYPE_CHECKING:  # or a type checker would accept any name

    def __getattr__(name):
        """Each is imported when it is first used, as skfolio's optimisers take seconds to load."""
        if name in ("data", "engine"):
            return import_module(f"{__name__}.{name}")
        homes = {"Study": "api.study", "SparseMeanRisk": "engine.skfolio_estimator"}
        if name not in homes:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{homes[name]}"), name)

    def __dir__():
        return sorted({*globals(), *__all__})
