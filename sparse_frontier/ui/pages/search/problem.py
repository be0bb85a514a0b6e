"""The problem that a tab of the Search page works on."""

from dataclasses import replace
from typing import Any

import streamlit as st

from sparse_frontier.engine import EngineError, LeastRisk, Market, MaxSharpe, MinRisk, Setting
from sparse_frontier.engine.analysis import PLAIN_SUGGESTION, suggest
from sparse_frontier.engine.paper import restriction, strongest_assets
from sparse_frontier.study.options import Choices
from sparse_frontier.study.posing.problems import build_setting
from sparse_frontier.study.posing.view import View
from sparse_frontier.ui.components.escaping import escape_markdown

ASSETS_HELP = (
    "The search gets this many assets: those with the strongest Sharpe ratios of their own."
)


def paper_problem(view: View, n_assets: int) -> tuple[Market, Setting]:
    """The chosen setting on a few assets, less any restriction that Algorithm 1 lacks."""
    market = strongest_assets(view.market, view.constraints, n_assets)
    model, beta = replace(view.setting.model, uncertainty="covariance"), view.setting.beta
    stand_in = isinstance(model, LeastRisk | MaxSharpe) or (
        isinstance(model, MinRisk) and model.excess_target <= 0
    )
    if stand_in:
        plain = build_setting(Choices().filled(suggest(market) or PLAIN_SUGGESTION))
        model, beta = plain.model, plain.beta
    if phrase := restriction(view.market, view.setting, view.constraints):
        goal = ", and asks for max return within a suggested risk budget" if stand_in else ""
        st.info(
            f"The paper's algorithm does not handle {phrase}, so this page leaves that out{goal}."
        )
    return market, Setting(model, beta)


def objective_unit(view: View, setting: Setting) -> str:
    """The unit of the objective of the `paper_problem`, whose goal may not be the user's."""
    return view.units.beta(min_risk=isinstance(setting.model, MinRisk))


def kept(key: str, first: object) -> dict[str, Any]:
    """Arguments for a widget whose value lives in the session, where the lesson can set it."""
    st.session_state.setdefault(key, first)
    return {"key": key, "persist_state": "session"}


def drop_rate_slider(key: str, percent: int) -> float:
    chosen = st.slider(
        "Warm start's drop rate",
        0,
        90,
        step=5,
        format="%d%%",
        help="The share of the assets that is removed before the search begins.",
        **kept(key, percent),
    )
    return chosen / 100


def explain_failure(view: View, error: EngineError) -> None:
    if view.infeasible is None:  # otherwise the reason is at the top of the page already
        st.warning(f"With only the assets searched here: {escape_markdown(str(error))}")
