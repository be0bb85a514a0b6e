"""Short searches that a page runs itself under a mandate, remembered for all who ask the same."""

from dataclasses import replace
from typing import Any

import numpy as np
import streamlit as st

from engine import Constraints, InfeasibleError, LeastRisk, Market, Portfolio, Setting
from engine.analysis import DropAdd, Suggestion, drop_add, suggest_under
from engine.search import explain_infeasible
from study.options import Choices
from study.view import View
from ui.session.jobs import THREADS
from ui.session.state import choose, current_choices, notify
from ui.session.thread_budget import THREAD_BUDGET

SECONDS_TO_EXPLAIN = 3.0
_KEYS: dict[Any, Any] = {Market: lambda market: market.digest, Constraints: repr, Setting: repr}
remembered = st.cache_resource(max_entries=256, show_spinner=False, hash_funcs=_KEYS)


def mandate_suggestion(
    market: Market, given: Constraints, choices: Choices, plain: Suggestion
) -> Suggestion:
    return _suggestion(market, given, choices.max_assets, choices.min_assets, plain)


@remembered
def _suggestion(
    market: Market, given: Constraints, most: int | None, least: int, plain: Suggestion
) -> Suggestion:
    with THREAD_BUDGET.claim(THREADS) as threads:
        return suggest_under(market, given, Setting(LeastRisk(), 0.0, most, least), plain, threads)


def why_impossible(market: Market, constraints: Constraints, setting: Setting) -> InfeasibleError:
    return InfeasibleError(_reason(market, constraints, replace(setting, beta=0.0)))


@remembered
def _reason(market: Market, constraints: Constraints, setting: Setting) -> str:
    with THREAD_BUDGET.claim():
        return str(explain_infeasible(market, constraints, setting, SECONDS_TO_EXPLAIN))


def drop_add_under_mandate(portfolio: Portfolio) -> DropAdd:
    setting, signs = replace(portfolio.setting, beta=0.0), np.sign(portfolio.weights).tobytes()
    return _drop_add(portfolio.market, portfolio.constraints, setting, signs, portfolio)


@remembered
def _drop_add(
    market: Market, constraints: Constraints, setting: Setting, signs: bytes, _portfolio: Portfolio
) -> DropAdd:
    with THREAD_BUDGET.claim():
        return drop_add(_portfolio, constraints)


def refit_goal(view: View) -> None:
    """Just after a preset is chosen, a goal that it cannot meet gives way to the suggested one."""
    name = "target" if view.choices.min_risk else "risk_budget"
    just_chosen = st.session_state.pop("preset chosen", False)
    if just_chosen and view.infeasible is not None and getattr(current_choices(), name) is not None:
        choose(**{name: None})
        notify(f"This mandate cannot meet your {name.replace('_', ' ')}, so that was reset.")
        st.rerun()
