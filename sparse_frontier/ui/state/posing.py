"""From a table and choices to the problem, and from a refusal to what would end it."""

from sparse_frontier.data import ReturnsTable
from sparse_frontier.engine import Constraints, EngineError, Market, Setting
from sparse_frontier.engine.analysis import Suggestion
from sparse_frontier.engine.market import Estimator
from sparse_frontier.engine.search import (
    WarmUp,
    compile_in_background,
    kernels_for,
)
from sparse_frontier.study.options import Choices
from sparse_frontier.study.posing.posing import Posed, Poser, attempt_portfolio
from sparse_frontier.study.posing.remedies import Attempt, Offer, offers
from sparse_frontier.ui.background.threads import THREAD_BUDGET
from sparse_frontier.ui.state.shared import (
    estimated_market,
    remembered,
    suggestion_for,
    suggestion_under,
)
from sparse_frontier.ui.state.tab import current_choices

COMPILING = "Compiling the search. This can take a minute, and happens only on the first start…"


class StillCompilingError(Exception):
    """Only the search can find a portfolio that keeps to a mandate."""

    def __init__(self, kernels: WarmUp) -> None:
        super().__init__(COMPILING)
        self.kernels = kernels


def search_is_ready(kernels: WarmUp) -> bool:
    """It never waits for the compiler."""
    compile_in_background(kernels)
    return kernels.at_hand


class _SharedPoser(Poser):
    """It takes what other tabs have worked out, and never waits for the compiler."""

    def market(self, table: ReturnsTable, estimator: Estimator) -> Market:
        return estimated_market(table, estimator)

    def suggestion(self, table: ReturnsTable) -> Suggestion:
        return suggestion_for(table)

    def suggestion_under(
        self, market: Market, given: Constraints, like: Setting, plain: Suggestion
    ) -> Suggestion:
        kernels = kernels_for(given, like)
        if not search_is_ready(kernels):
            raise StillCompilingError(kernels)
        return suggestion_under(market, given, like, plain)


def pose(table: ReturnsTable, choices: Choices) -> Posed:
    """The sliders' ranges follow the suggestion, so there is always one."""
    return _SharedPoser().pose(table, choices, always_suggest=True)


def attempt(table: ReturnsTable, choices: Choices) -> None:
    """Raises an `EngineError`, in the units on screen, unless a short search finds a portfolio."""
    posed = pose(table, choices)
    if not search_is_ready(posed.problem.kernels):
        raise StillCompilingError(posed.problem.kernels)
    with THREAD_BUDGET.claim():
        attempt_portfolio(posed)


@remembered
def ways_out(
    table: ReturnsTable, choices: Choices, years: float, _error: EngineError
) -> list[Offer]:
    """For the error that these choices meet, in a unit of time that is `years` long."""
    return offers(_error, choices, lambda changed: attempt(table, changed), 1 / years)


def offers_for(error: EngineError, own_attempt: Attempt) -> list[Offer]:
    """For an error in a page's own work, such as a backtest."""
    try:
        return offers(error, current_choices(), own_attempt)
    except StillCompilingError:
        return []
