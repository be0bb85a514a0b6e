"""Sparse Frontier as installed: `from sparse_frontier import data, engine`."""

from pathlib import Path

# The folder of `app.py`. It is this one in the wheel, and the clone after `pip install -e .`.
_TREE = Path(__file__).resolve().parent
if not (_TREE / "app.py").is_file():
    _TREE = _TREE.parents[2]
    __path__.append(str(_TREE))
