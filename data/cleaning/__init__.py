"""From a panel to a table of returns. Each rule is one function, and notes what it touched."""

from .redundancy import index_columns
from .steps import clean

__all__ = ["clean", "index_columns"]
