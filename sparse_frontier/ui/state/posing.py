"""From a table and choices to the problem, and from a refusal to what would end it."""

from dataclasses import dataclass, replace

from sparse_frontier.data import ReturnsTable
from sparse_frontier.engine import EngineError, solve
from sparse_frontier.engine.analysis import Derived, Suggestion, for_shape
from sparse_frontier.engine.search import (
    WarmUp,
    compile_in_background,
    depends_on_goal,
    kernels_for,
)
from sparse_frontier.study.options import Choices
from sparse_frontier.study.posing.markets import build_estimator
from sparse_frontier.study.posing.problems import (
    Problem,
    build_constraints,
    build_problem,
    without_goal,
)
from sparse_frontier.study.posing.remedies import ATTEMPT_SECONDS, Attempt, Offer, offers
from sparse_frontier.study.posing.settling import Settled, settle
from sparse_frontier.study.text import number
from sparse_frontier.study.units import Units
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


@dataclass(frozen=True)
class Posed:
    """Per year, so that one search serves both units. The choices have every figure filled in."""

    settled: Settled
    suggestion: Suggestion
    problem: Problem


def search_is_ready(kernels: WarmUp) -> bool:
    """It never waits for the compiler."""
    compile_in_background(kernels)
    return kernels.at_hand


def pose(table: ReturnsTable, choices: Choices) -> Posed:
    settled = settle(table, choices)
    table, choices = settled.table, settled.choices
    estimator = build_estimator(table, choices, "year")
    market, given = estimated_market(table, estimator), build_constraints(choices, table)
    like = without_goal(choices)
    suggestion = for_shape(market, given, like, suggestion_for(table))
    if depends_on_goal(given, like):
        if not search_is_ready(kernels := kernels_for(given, like)):
            raise StillCompilingError(kernels)
        usual, suggestion = suggestion, suggestion_under(market, given, like, suggestion, True)
        moved = _moved_goal(choices.filled(usual), choices.filled(suggestion), settled.units)
        settled = replace(settled, notes=(*settled.notes, *moved))
    filled = choices.filled(suggestion)
    derived = Derived(gamma=choices.derives_gamma)
    problem = replace(build_problem(estimator, market, filled, table), derived=derived)
    return Posed(replace(settled, choices=filled), suggestion, problem)


def _moved_goal(usual: Choices, used: Choices, units: Units) -> list[str]:
    name = "target" if used.min_risk else "risk_budget"
    before, after = (units.shown(name, getattr(each, name) or 0.0) for each in (usual, used))
    if used.least_risk or before == after:
        return []
    why = "is out of reach" if used.min_risk else "leaves little or no choice"
    return [
        f"The {name.replace('_', ' ')} was moved from {number(before)} to {number(after)}"
        f"{units.percent}: you have set none, and the usual one {why} here."
    ]


def attempt(table: ReturnsTable, choices: Choices) -> None:
    """Raises an `EngineError`, in the units on screen, unless a short search finds a portfolio."""
    posed = pose(table, choices)
    problem, years = posed.problem, posed.settled.units.years
    if not search_is_ready(problem.kernels):
        raise StillCompilingError(problem.kernels)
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
