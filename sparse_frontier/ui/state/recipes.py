"""This tab's comparison: whether it can start, and how long each row is tested."""

from sparse_frontier.engine.search import WarmUp
from sparse_frontier.study.evidence.comparison import Lineup
from sparse_frontier.ui.state.posing import search_is_ready

EFFORT = "comparison effort"


def uncompiled_kernels(lineup: Lineup) -> WarmUp | None:
    """A trial would wait for the compiler with the worker's threads, and so stall every page."""
    needed = (each for row in lineup.rows if row.recipe for each in row.recipe.kernels)
    return next((each for each in needed if not search_is_ready(each)), None)
