"""From a table and choices to the problem: the one way that pages, commands and `Study` take."""

from dataclasses import dataclass, replace
from functools import cached_property

from sparse_frontier.data import ReturnsTable
from sparse_frontier.data.common import listed
from sparse_frontier.engine import Constraints, EngineError, Market, Portfolio, Setting, solve
from sparse_frontier.engine.analysis import (
    PLAIN_SUGGESTION,
    Suggestion,
    for_shape,
    near_cash,
    suggest,
    suggest_under,
)
from sparse_frontier.engine.common import Remedy
from sparse_frontier.engine.market import Estimator, Per
from sparse_frontier.engine.search import depends_on_goal
from sparse_frontier.study.options import Choices, MarketOptions
from sparse_frontier.study.posing.markets import (
    ASK_FOR_FREQUENCY,
    build_estimator,
    build_market,
    history_warning,
)
from sparse_frontier.study.posing.problems import (
    Problem,
    build_constraints,
    build_problem,
    without_goal,
)
from sparse_frontier.study.posing.remedies import ATTEMPT_SECONDS
from sparse_frontier.study.posing.settling import Settled, settle
from sparse_frontier.study.text import number
from sparse_frontier.study.units import Units


@dataclass(frozen=True)
class Posed:
    """Per year, so that one search serves both units. The choices have every figure filled in."""

    settled: Settled
    suggestion: Suggestion
    problem: Problem

    @cached_property
    def shown(self) -> Problem:
        """The problem in the user's unit of time."""
        return self.problem.rescaled(self.settled.units.years)


class Poser:
    """The costly steps are methods, so that whoever asks again and again can remember them."""

    def market(self, table: ReturnsTable, estimator: Estimator) -> Market:
        market = build_market(table, estimator)
        warning = history_warning(table, estimator.mean)
        return replace(market, notes=(*market.notes, warning)) if warning else market

    def suggestion(self, table: ReturnsTable) -> Suggestion:
        """It depends on the table alone, so that moving one control never moves another."""
        try:
            estimator = build_estimator(table, MarketOptions(), longest_unit(table))
            return suggest(self.market(table, estimator)) or PLAIN_SUGGESTION
        except EngineError:
            return PLAIN_SUGGESTION

    def suggestion_under(
        self, market: Market, given: Constraints, like: Setting, plain: Suggestion
    ) -> Suggestion:
        return suggest_under(market, given, like, plain)

    def pose(self, table: ReturnsTable, choices: Choices, always_suggest: bool = False) -> Posed:
        """The figures of `choices` are per year, and any that is None follows the suggestion.

        Unless one does, or `always_suggest` is set, no time goes into a suggestion.
        """
        per = longest_unit(table)
        settled = settle(table, choices, per)
        if choices.units == "year" and per != "year":
            raise EngineError(
                "The frequency of the data is unknown, and figures per year need it.",
                ASK_FOR_FREQUENCY,
                Remedy.of("Work per period", units="period"),
            )
        estimator = build_estimator(settled.table, settled.choices, per)
        market = self.market(settled.table, estimator)
        suggestion = PLAIN_SUGGESTION
        notes = settled.notes
        if always_suggest or choices.automatic:
            given = build_constraints(settled.choices, settled.table)
            like = without_goal(choices)
            usual = suggestion = for_shape(market, given, like, self.suggestion(settled.table))
            if depends_on_goal(given, like) and not choices.max_sharpe:
                suggestion = self.suggestion_under(market, given, like, usual)
                before, after = (settled.choices.filled(each) for each in (usual, suggestion))
                notes += _moved_goal(before, after, settled.units)
            if choices.goal in choices.automatic and not given.mandate:
                notes += _near_cash_note(market, given, choices)
        filled = settled.choices.filled(suggestion)
        problem = build_problem(estimator, market, filled, settled.table)
        problem = replace(problem, derived=choices.derived_in_folds)
        return Posed(replace(settled, choices=filled, notes=notes), suggestion, problem)


def attempt_portfolio(posed: Posed) -> Portfolio:
    """What a short search finds. An `EngineError` is in the user's unit of time."""
    problem = posed.shown
    return solve(problem.market, problem.setting, problem.constraints, time_limit=ATTEMPT_SECONDS)


def longest_unit(table: ReturnsTable) -> Per:
    """Without a frequency there are only figures per period, which then stand in for a year's."""
    return "year" if table.periods_per_year else "period"


def _near_cash_note(market: Market, given: Constraints, choices: Choices) -> tuple[str, ...]:
    names = [market.names[i] for i in near_cash(market).tolist() if i not in given.never]
    if not names:
        return ()
    return (
        f"Nearly cash: {listed(names, 5)}. The automatic {choices.goal.replace('_', ' ')} suits "
        "the other assets, so a portfolio that holds one of these borrows heavily to reach it. "
        "Exclude them, or be fully invested and long only.",
    )


def _moved_goal(usual: Choices, used: Choices, units: Units) -> tuple[str, ...]:
    name = "target" if used.min_risk else "risk_budget"
    before, after = (units.shown(name, getattr(each, name) or 0.0) for each in (usual, used))
    if used.least_risk or before == after:
        return ()
    why = "is out of reach" if used.min_risk else "leaves little or no choice"
    return (
        f"The {name.replace('_', ' ')} was moved from {number(before)} to {number(after)}"
        f"{units.percent}: you have set none, and the usual one {why} here.",
    )
