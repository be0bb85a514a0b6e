"""Sparse, robust mean-variance portfolios, with proofs of optimality."""

from pathlib import Path

__version__ = "0.2.0"

# The folder of `app.py`. A clone keeps that, `data` and `engine` beside this package, and the
# wheel has them inside it.
_TREE = Path(__file__).resolve().parent
if not (_TREE / "app.py").is_file():
    _TREE = _TREE.parent
    __path__.insert(0, str(_TREE))
