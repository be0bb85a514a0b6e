"""The backtests that this tab has run, and which would be quick to run."""

from collections import OrderedDict

import streamlit as st

from sparse_frontier.data import ReturnsTable
from sparse_frontier.engine.backtest import Backtest, Plan
from sparse_frontier.engine.search import search_key

# Up to this many windows × assets, a backtest takes a few seconds and starts without being asked.
QUICK = 4000

Remembered = OrderedDict[tuple[str, Plan], Backtest]


def remembered_backtests() -> Remembered:
    """This tab's latest results, by the digest of their table and their plan as searched."""
    return st.session_state.setdefault("backtests", OrderedDict())


def is_quick(table: ReturnsTable, plan: Plan) -> bool:
    # A mandate needs a search for each γ, and one that limits trading for each strategy.
    searches = {search_key(plan.constraints, each.setting) for each in plan.strategies}
    each_window = len(plan.strategies) if plan.sequential else len(searches)
    work = len(plan.rules.starts(table.n_periods)) * max(table.n_assets, 10)
    return work * max(each_window / 3, 1) <= QUICK
