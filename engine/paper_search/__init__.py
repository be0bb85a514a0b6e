"""The paper's Algorithm 1, for teaching and comparison. `engine.search` is far faster."""

from .run import PaperResult, paper_search

__all__ = ["PaperResult", "paper_search"]
