"""Markets and short searches, worked out once for all who ask the same."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import streamlit as st

from sparse_frontier.data import ReturnsTable
from sparse_frontier.data.common import ChangingTable
from sparse_frontier.engine import (
    Constraints,
    InfeasibleError,
    Market,
    Portfolio,
    Setting,
    optimise,
)
from sparse_frontier.engine.analysis import (
    DropAdd,
    Suggestion,
    drop_add,
    greedy_path,
    suggest_under,
)
from sparse_frontier.engine.market import Estimator
from sparse_frontier.engine.problem import SizePath
from sparse_frontier.engine.search import explain_infeasible, open_search
from sparse_frontier.study.options import Choices
from sparse_frontier.study.posing.posing import Poser
from sparse_frontier.ui.background.threads import THREAD_BUDGET, THREADS_PER_SEARCH

SECONDS_TO_EXPLAIN = 3.0
HASHES: dict[Any, Any] = {
    **dict.fromkeys((ReturnsTable, ChangingTable, Market), lambda each: each.digest),
    **dict.fromkeys((Choices, Constraints, Estimator, Setting), repr),
}
remembered = st.cache_resource(max_entries=256, show_spinner=False, hash_funcs=HASHES)


@st.cache_resource(max_entries=12, ttl="1h", show_spinner=False, hash_funcs=HASHES)
def estimated_market(table: ReturnsTable, estimator: Estimator) -> Market:
    return Poser().market(table, estimator)


@remembered
def suggestion_for(table: ReturnsTable) -> Suggestion:
    return Poser().suggestion(table)


@remembered
def suggestion_under(
    market: Market, given: Constraints, like: Setting, plain: Suggestion
) -> Suggestion:
    with THREAD_BUDGET.claim(THREADS_PER_SEARCH) as threads:
        return suggest_under(market, given, like, plain, threads)


@remembered
def quick_solve(market: Market, constraints: Constraints, setting: Setting) -> Portfolio | None:
    with THREAD_BUDGET.claim(), suppress(InfeasibleError):
        search = open_search(market, constraints, setting)
        return optimise(search.run(0.3, only=[setting], threads=1), setting)
    return None


@remembered
def quick_pick(market: Market, constraints: Constraints) -> SizePath:
    return greedy_path(market, constraints)


@remembered
def why_impossible(market: Market, constraints: Constraints, setting: Setting) -> InfeasibleError:
    with THREAD_BUDGET.claim():
        return explain_infeasible(market, constraints, setting, SECONDS_TO_EXPLAIN)


def drop_add_by_solver(portfolio: Portfolio) -> DropAdd:
    setting, signs = replace(portfolio.setting, beta=0.0), np.sign(portfolio.weights).tobytes()
    return _drop_add(portfolio.market, portfolio.constraints, setting, signs, portfolio)


@remembered
def _drop_add(
    market: Market, constraints: Constraints, setting: Setting, signs: bytes, _portfolio: Portfolio
) -> DropAdd:
    with THREAD_BUDGET.claim():
        return drop_add(_portfolio, constraints)
