"""The frontier of a view: exact in the paper's model, and otherwise solved at points."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from sparse_frontier.engine import Constraints, Market, MaxSharpe, Portfolio, Setting
from sparse_frontier.engine.analysis import CurvedFrontier, Piece, sparse_frontier
from sparse_frontier.engine.common import significant
from sparse_frontier.study.posing.problems import build_setting
from sparse_frontier.study.posing.view import View
from sparse_frontier.study.units import Units

POINTS, DENSE_POINTS = 50, 25
SOLVED_AT_POINTS = "Each dot is solved on its own, and a line joins only dots with the same assets."

# The exact pieces; or the solved points, with those for any number of holdings.
Frontiers = list[Piece] | tuple[CurvedFrontier, CurvedFrontier]


class FrontierQuestion(NamedTuple):
    """What a `FrontierSearch` takes after its market, per year."""

    constraints: Constraints
    setting: Setting
    edge: float
    n_points: int


def volatility_range(market: Market, portfolio: Portfolio | None, close: bool) -> float:
    """The chart's right edge. It changes only by doubling, so that a click seldom moves it."""
    edge = 1.15 * float(np.quantile(market.volatility, 0.85))
    volatility = portfolio.volatility if portfolio else 0.0
    while edge < 1.15 * volatility:
        edge *= 2
    if close and volatility > 0:  # always closer, but never past the portfolio
        edge = max(edge / 2, min(significant(1.1 * volatility), 0.95 * edge))
    while close and edge > 2.3 * volatility > 0:
        edge /= 2
    return edge


def exact_frontier(view: View) -> list[Piece]:
    """Its straight pieces, for a view in the paper's model."""
    edge = volatility_range(view.market, view.portfolio, close=False)
    return list(sparse_frontier(view.sharpe_path, view.setting, edge))


def highest_ratio(frontier: CurvedFrontier, own: Portfolio | None) -> Portfolio | None:
    """The point to mark. It is the user's `own` if that is their goal, proven yet or not."""
    if own is not None and isinstance(own.setting.model, MaxSharpe):
        return own
    return frontier.best_sharpe


def ratio_title(best: Portfolio, units: Units) -> str:
    """What to call the point of the highest ratio."""
    model = best.setting.model
    title = f"Best {units.ratio_in_words}"
    if model.gamma and model.uncertainty != "covariance":  # where γ changes which point it is
        title += " after γ"
    return title if isinstance(model, MaxSharpe) else f"{title} among the points"


def frontier_question(view: View, n_points: int, **changes: Any) -> FrontierQuestion:
    """For the view's choices, with some `changes` per year."""
    # It does not depend on the goal that it varies, so a click on a point asks nothing new.
    any_goal = replace(view.choices, risk_budget=1.0, target=view.choices.risk_free + 1)
    if any_goal.max_sharpe:  # that portfolio is a point of P2's frontier
        any_goal = replace(any_goal, max_sharpe=False, model="max-return")
    edge = volatility_range(view.market, view.portfolio, close=False)
    yearly_edge = float(f"{view.units.per_year('volatility', edge):.6g}")
    setting = build_setting(replace(any_goal, **changes))
    return FrontierQuestion(view.problem.constraints, setting, yearly_edge, n_points)


def frontier_questions(view: View) -> list[FrontierQuestion]:
    """The view's own frontier, and the one with any number of holdings."""
    any_number = frontier_question(view, DENSE_POINTS, beta=0.0, max_assets=None, min_assets=0)
    return [frontier_question(view, POINTS), any_number]
