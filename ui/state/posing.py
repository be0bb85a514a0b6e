"""From a table and choices to the problem, and from a refusal to what would end it."""

from dataclasses import dataclass, replace

from data import ReturnsTable
from engine import Constraints, EngineError, solve
from engine.analysis import Suggestion
from engine.search import compile_in_background, kernels_at_hand
from study.markets import build_estimator
from study.options import Choices
from study.problems import Problem, build_constraints, build_problem
from study.remedies import ATTEMPT_SECONDS, Attempt, Offer, offers
from study.settling import Settled, settle
from ui.background.threads import THREAD_BUDGET
from ui.state.shared import estimated_market, mandate_suggestion, remembered, suggestion_for
from ui.state.tab import current_choices

COMPILING = "Compiling the search. This can take a minute, and happens only on the first start…"


class StillCompilingError(Exception):
    """Only the search can find a portfolio that keeps to a mandate."""

    def __init__(self, constraints: Constraints) -> None:
        super().__init__(COMPILING)
        self.constraints = constraints


@dataclass(frozen=True)
class Posed:
    """Per year, so that one search serves both units. The choices have every figure filled in."""

    settled: Settled
    suggestion: Suggestion
    problem: Problem


def search_is_ready(constraints: Constraints) -> bool:
    """It never waits for the compiler."""
    compile_in_background(constraints)
    return kernels_at_hand(constraints)


def pose(table: ReturnsTable, choices: Choices) -> Posed:
    settled = settle(table, choices)
    table, choices = settled.table, settled.choices
    estimator = build_estimator(table, choices, "year")
    market, given = estimated_market(table, estimator), build_constraints(choices, table.names)
    suggestion = suggestion_for(table)
    if given.mandate:
        if not search_is_ready(given):
            raise StillCompilingError(given)
        counts = choices.max_assets, choices.min_assets
        suggestion = mandate_suggestion(market, given, *counts, suggestion)
    filled = choices.filled(suggestion)
    problem = build_problem(estimator, market, filled)
    return Posed(replace(settled, choices=filled), suggestion, problem)


def attempt(table: ReturnsTable, choices: Choices) -> None:
    """Raises an `EngineError`, in the units on screen, unless a short search finds a portfolio."""
    posed = pose(table, choices)
    problem, years = posed.problem, posed.settled.units.years
    if not search_is_ready(problem.given):
        raise StillCompilingError(problem.given)
    market = problem.market if years == 1 else problem.market.rescaled(years)
    setting, constraints = problem.setting.rescaled(years), problem.constraints.rescaled(years)
    with THREAD_BUDGET.claim():
        solve(market, setting, constraints, time_limit=ATTEMPT_SECONDS)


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
