"""The tabs of the Bounds page."""

import math
from collections.abc import Sequence

import numpy as np
import streamlit as st

from sparse_frontier.charts.asset_tests import drop_add_figure, screen_figure
from sparse_frontier.charts.bounds import (
    bounds_by_beta_figure,
    objective_figure,
    weight_bounds_figure,
    weight_span,
)
from sparse_frontier.charts.parts import log_span
from sparse_frontier.data.common import count, listed
from sparse_frontier.engine import Portfolio
from sparse_frontier.engine.analysis import DropAdd, Interval, drop_add, objective_by_size
from sparse_frontier.engine.common import Ints
from sparse_frontier.engine.paper import (
    Assumptions,
    box_bound,
    check_assumptions,
    covered,
    restriction,
    smallest_weights,
    weight_bounds,
    why_no_bound,
)
from sparse_frontier.study.posing.view import View
from sparse_frontier.study.text import number
from sparse_frontier.ui.components.escaping import escape_markdown
from sparse_frontier.ui.components.page import show_chart
from sparse_frontier.ui.state.shared import drop_add_by_solver

MOST_LISTED = 10
NEARBY_STEPS = 12  # each needs a solve, so the curve over β stays near the current step
BETA_REACH = 100  # and within this factor of the current β
PASS, FAIL, IDLE = (
    ":green-badge[:material/check: Holds]",
    ":orange-badge[:material/close: Fails]",
    ":gray-badge[Not needed]",
)


def draw_theorems(view: View) -> None:
    """The paper's bounds on weights, and below them the assumptions that they rest on."""
    _draw_weights(view)
    st.markdown("**The paper's assumptions**")
    _draw_assumptions(view)


def _draw_weights(view: View) -> None:
    if (portfolio := _portfolio(view)) is None:
        return
    market, setting, theorem = view.market, view.setting, _theorem(view)
    if reason := why_no_bound(portfolio, view.constraints):
        st.info(f"**{theorem} does not apply.** {reason} The test under “Drop or add” still does.")
        return
    spoken_of = covered(portfolio)
    lower = weight_bounds(market, setting.model, view.constraints).lower(setting.beta)
    lower = np.where(spoken_of, lower, np.nan)
    box = box_bound(market, setting.model, view.constraints)
    nearby = _nearby(view.intervals, setting.beta)
    low, high = log_span([setting.beta, *(end for each in nearby for end in (each.low, each.high))])
    low, high = np.clip([low, high], setting.beta / BETA_REACH, setting.beta * BETA_REACH)
    curves = smallest_weights(view.sharpe_path, setting, nearby, min(low, setting.beta / 2), high)
    span = weight_span(portfolio, lower, box, curves)

    left, right = st.columns(2, gap="medium")
    with left:
        show_chart(weight_bounds_figure(portfolio, lower, box, theorem, span), "weight bounds")
    with right:
        figure = bounds_by_beta_figure(
            market.names, curves, setting.beta, box, view.beta_unit, span
        )
        show_chart(figure, "bounds by beta")
    note = f"Each weight of an optimum lies between its {theorem} bound and the box bound."
    if (silent := np.flatnonzero((portfolio.weights != 0) & ~spoken_of)).size:
        note += f" {_listed(view, silent)} has no lower bound: no other holding beats γ alone."
    if not portfolio.proven:
        note += " This portfolio is only the best found, so it need not obey them."
    st.caption(note)


def _nearby(intervals: Sequence[Interval], beta: float) -> Sequence[Interval]:
    now = next((i for i, each in enumerate(intervals) if each.low <= beta), 0)
    return intervals[max(now - NEARBY_STEPS, 0) : now + NEARBY_STEPS + 1]


def draw_drop_add(view: View) -> None:
    if (portfolio := _portfolio(view)) is None:
        return
    with st.spinner("Solving each neighbouring portfolio…"):
        test = (
            drop_add_by_solver(portfolio)
            if view.per_goal
            else drop_add(portfolio, view.constraints)
        )
    beta = view.setting.beta
    if test.held.size + test.others.size == 0:
        st.info("Every asset is pinned or excluded, so none can be dropped or added.")
        return
    show_chart(drop_add_figure(view.market.names, test, beta, view.beta_unit), "drop or add")
    st.caption(" ".join(_drop_add_notes(view, test)))


def _drop_add_notes(view: View, test: DropAdd) -> list[str]:
    notes = ["At an optimum each holding is worth at least β, and each other asset at most β."]
    if test.held.size and math.isfinite(cost := test.drop_costs[-1]):
        notes.append(f"Cheapest to drop: **{_listed(view, test.held[-1:])}**, {number(cost)}.")
    if test.others.size and (gain := test.add_gains[0]) > 0:
        notes.append(f"Best to add: **{_listed(view, test.others[:1])}**, {number(gain)}.")
    if np.isinf(test.drop_costs).any():
        lost = (
            "the others cannot meet the limits and the goal"
            if view.per_goal
            else "the target is out of reach"
        )
        notes.append(f"Without an asset whose bar reaches the top, {lost}.")
    if view.has_mandate:
        notes.append("Every change is worked out under the mandate.")
    if test.untried:
        notes.append(f"There was no time to try the {test.untried} least promising assets.")
    if test.held.size and not test.may_drop:
        notes.append("Your minimum number of holdings forbids dropping any, whatever it costs.")
    if test.others.size and not test.may_add:
        notes.append("Your cap on holdings forbids adding any, whatever it gains.")
    if view.constraints.always:
        notes.append("Pinned assets are left out.")
    return notes


def _draw_assumptions(view: View) -> None:
    market, setting = view.market, view.setting
    universe = view.constraints.universe(market)
    checked = check_assumptions(market, setting, view.constraints)
    left, right = st.columns([4, 5], gap="medium")
    with left.container(gap="xsmall"):
        for title, badge, detail in _assumptions(view, checked, universe.size):
            st.container(border=True).markdown(f"**{title}** {badge}  \n{detail}")
        if (failing := checked.failing_screen).size > MOST_LISTED:
            listing = st.expander(f"All {failing.size} that fail, weakest first", type="compact")
            listing.markdown(_listed(view, failing, failing.size))
        if phrase := restriction(market, setting, view.constraints):
            st.caption(f"Even where these hold, the paper's theorems do not cover {phrase}.")
    if universe.size:
        with right:
            gamma = setting.model.gamma
            show_chart(screen_figure(market, universe, failing, gamma, view.units), "screen chart")


def _assumptions(view: View, checked: Assumptions, n_assets: int) -> list[tuple[str, str, str]]:
    unit, failing = view.units.percent, checked.failing_screen
    first = "Only the min-risk model has a target."
    if checked.target_above_cash is not None:
        target = number(view.units.shown("target", view.choices.target or 0.0))
        first = f"The target is {target}{unit}, and cash earns {number(view.market.risk_free)}%."
    second = "No asset is left to check."
    if failing.size:
        second = (
            f"{failing.size} of {count(n_assets, 'asset')} cannot: {_listed(view, failing)}. "
            "The search does not need this, and such assets can be good hedges."
        )
    elif n_assets:
        second = "Each has a Sharpe ratio, long or short, above γ."
    third = "Only the max-return model has a risk budget."
    if checked.least_budget is not None:
        third = "No single asset beats γ, so no T is enough."
        if math.isfinite(checked.least_budget):
            third = f"T must exceed {number(checked.least_budget)}{unit}."
        third += (
            " That rules out all cash." if checked.budget_suffices else " All cash may be best."
        )
    badges = {True: PASS, False: FAIL, None: IDLE}
    return [
        ("1. The target beats cash", badges[checked.target_above_cash], first),
        ("2. Every asset beats γ alone", badges[failing.size == 0], second),
        ("3. One asset can earn its β", badges[checked.budget_suffices], third),
    ]


def draw_certificate(view: View) -> None:
    if (portfolio := _portfolio(view)) is None:
        return
    unit = view.beta_unit
    verdict = "proven optimal" if portfolio.proven else "not proven"
    with st.container(horizontal=True, gap="xsmall"):
        st.metric("Objective", number(portfolio.objective, 6), delta_description=unit, border=True)
        st.metric(
            "Lower bound", number(portfolio.lower_bound, 6), delta_description=unit, border=True
        )
        st.metric(
            "Gap", f"{number(100 * portfolio.gap, 2)}%", delta_description=verdict, border=True
        )
    sizes, found, floor = objective_by_size(view.path, view.setting)
    show_chart(objective_figure(sizes, found, floor, portfolio, unit), "objective")
    measure = "the variance" if view.choices.min_risk else "minus the worst-case return"
    measure += (
        " against the benchmark"
        if view.units.tracking
        else ""
        if view.choices.min_risk
        else " above cash"
    )
    measure += ", plus β for each holding"
    if view.choices.max_sharpe:
        measure = f"minus the {view.units.ratio_in_words} after γ"
    st.caption(
        f"The objective is {measure}: lower is better. No portfolio of any size scores below the "
        "lower bound."
    )


def _portfolio(view: View) -> Portfolio | None:
    if view.portfolio is None:
        st.info("There is no portfolio to examine at these settings.")
    return view.portfolio


def _theorem(view: View) -> str:
    return "Theorem 1" if view.choices.min_risk else "Theorem 2"


def _listed(view: View, assets: Ints, most: int = MOST_LISTED) -> str:
    return escape_markdown(listed((view.market.names[i] for i in assets), most))
