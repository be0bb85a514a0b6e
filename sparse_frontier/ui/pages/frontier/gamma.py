"""The tab on γ: what it means, and what it does to the weights and to the held-out ratio."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from sparse_frontier.charts.uncertainty import (
    LEVEL,
    confidence_figure,
    ellipse_figure,
    held_out_by_gamma_figure,
    weights_by_gamma_figure,
)
from sparse_frontier.data.common import count
from sparse_frontier.engine import EngineError
from sparse_frontier.engine.analysis import AS_CHOSEN, confidence, gamma_for_confidence
from sparse_frontier.engine.common import significant
from sparse_frontier.engine.market import tangency
from sparse_frontier.engine.problem import gamma_limits
from sparse_frontier.engine.validation import of_size
from sparse_frontier.study.posing.markets import require_history
from sparse_frontier.study.posing.problems import Problem
from sparse_frontier.study.posing.view import View
from sparse_frontier.study.text import number
from sparse_frontier.ui.background.held_out import MOST_ASSETS_UNASKED, HeldOutWatch, held_out
from sparse_frontier.ui.background.searches import SearchWatch, search_job
from sparse_frontier.ui.background.worker import Watch
from sparse_frontier.ui.components.escaping import escape_markdown
from sparse_frontier.ui.components.page import show_chart
from sparse_frontier.ui.components.polling import follow_watches
from sparse_frontier.ui.components.tabs import choose_view
from sparse_frontier.ui.state.tab import choose

N_GAMMAS = 16  # of which every third is held out


def draw_gamma(view: View) -> None:
    views = {"To the means": _draw_meaning, "To the portfolio": _draw_effect}
    views[choose_view("gamma", list(views))](view)


def _draw_effect(view: View) -> None:
    if view.choices.least_risk:
        st.info("With no target, γ changes no portfolio. Choose a risk budget or a target.")
        return
    size = view.size or view.setting.max_assets or min(6, view.path.max_size)
    places = size >= max(len(view.constraints.always), 1)
    if not (places and (limit := _gamma_limit(view, size)) and view.problem.kernels.at_hand):
        st.info("There is no portfolio to follow yet.")
        return
    gammas = [significant(limit * i / N_GAMMAS, 3) for i in range(N_GAMMAS)]
    problems = {gamma: _at(view, gamma, size) for gamma in gammas}
    searches = {
        gamma: SearchWatch(search_job(p.market, p.constraints, p.setting), p.setting, side=True)
        for gamma, p in problems.items()
    }
    tests, untestable = {}, "This market is too large to cross-validate at every γ."
    try:
        if view.table.n_assets <= MOST_ASSETS_UNASKED:
            tests = {gamma: held_out(view, size, problems[gamma]) for gamma in gammas[::3]}
    except EngineError as error:
        untestable = str(error)

    def draw() -> None:
        left, right = st.columns(2, gap="medium")
        with left:
            proven = _draw_weights(view, searches)
        with right:
            if tests:
                proven &= _draw_held_out(view, tests, size)
            else:
                st.info(escape_markdown(untestable))
        st.caption(
            f"The best {count(size, 'holding')} at each γ. The upright line is yours. A γ that is "
            "picked from the cross-validated curve is picked with hindsight."
            + ("" if proven else " **Some points are only the best found, or still to come.**")
        )

    watches: list[Watch] = [*searches.values(), *tests.values()]
    follow_watches(watches, "over gamma", 0.0 if view.passing else 0.5, draw)
    if view.choices.uncertainty == "covariance":
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(
                "The ellipsoid doubts only the portfolio as a whole, so γ seldom moves the mix.",
                width="content",
            )
            st.button("Use the diagonal set", on_click=choose, kwargs={"uncertainty": "diagonal"})


def _gamma_limit(view: View, size: int) -> float:
    """From here on, nothing of this size beats cash. It does not move as a search goes on."""
    market, constraints, shape = view.market, view.problem.given, view.choices.uncertainty
    if shape == "covariance":
        return tangency(market, constraints.universe(market), constraints.long_only)[0]
    limits = gamma_limits(market, constraints, shape)
    return float(limits[min(size, len(limits) - 1)])


def _at(view: View, gamma: float, size: int) -> Problem:
    problem, yearly = view.problem, view.units.per_year("gamma", gamma)
    setting = replace(
        of_size(problem.setting, size), model=replace(problem.setting.model, gamma=yearly)
    )
    screen = None if problem.screen_gamma is None else yearly
    return replace(problem, setting=setting, screen_gamma=screen, derived=AS_CHOSEN)


def _draw_weights(view: View, searches: dict[float, SearchWatch]) -> bool:
    """Returns whether all are proven."""
    found = {g: best for g, watch in searches.items() if (best := watch.job.best(watch.setting))}
    if any(best.holdings for best in found.values()):
        gamma = view.setting.model.gamma
        show_chart(weights_by_gamma_figure(found, gamma, view.units), "weights by gamma")
    return not any(watch.job.needs_search(watch.setting) for watch in searches.values())


def _draw_held_out(view: View, tests: dict[float, HeldOutWatch], size: int) -> bool:
    """Returns whether all are proven."""
    evidence = {gamma: test.evidence([size]) for gamma, test in tests.items() if test.ready}
    if found := {gamma: each.sizes[0] for gamma, each in evidence.items() if each.sizes}:
        equal, gamma = next(iter(evidence.values())).equal_weights, view.setting.model.gamma
        show_chart(held_out_by_gamma_figure(found, equal, gamma, view.units), "held out by gamma")
    return len(evidence) == len(tests) and all(each.proven for each in evidence.values())


def _draw_meaning(view: View) -> None:
    market, gamma = view.market, view.setting.model.gamma
    n_assets = view.constraints.universe(market).size or market.n_assets
    shape, best = view.choices.uncertainty, _gamma_limit(view, view.setting.max_assets or n_assets)
    left, right = st.columns(2, gap="medium")
    with left.container(gap="xsmall"):
        _draw_ellipse(view)
    with right.container(gap="xsmall"):
        try:
            require_history(view.table, "The confidence level of γ")
        except EngineError as error:
            st.info(str(error))
            return
        show_chart(
            confidence_figure(market, n_assets, gamma, best, shape, view.units), "confidence"
        )
        needed = gamma_for_confidence(market, LEVEL, n_assets, shape)
        st.markdown(
            f"Your γ covers the true means of {count(n_assets, 'asset')} with confidence "
            f"**{_chance(float(confidence(market, gamma, n_assets, shape)))}**. "
            f"{LEVEL:.0%} would take γ = {number(needed)}"
            + (f", at which nothing beats {view.units.baseline}." if needed >= best else ".")
        )


def _draw_ellipse(view: View) -> None:
    market = view.market
    if market.n_assets < 2:
        st.info("The ellipse needs two assets, and this market has one.")
        return
    chart = st.container()
    held = list(view.portfolio.holdings) if view.portfolio else []
    # Those first seen stay, so that raising γ changes only the ellipse.
    held = st.session_state.setdefault(f"ellipse assets of {view.table.digest}", held)
    defaults = list(dict.fromkeys([*held, *market.names]))
    with st.container(horizontal=True):
        across = _pick("Across", market.names, defaults)
        up = _pick("Up", [name for name in market.names if name != across], defaults)
    pair = market.names.index(across), market.names.index(up)
    with chart:
        gamma, long_only = view.setting.model.gamma, view.constraints.long_only
        shape = view.choices.uncertainty
        show_chart(ellipse_figure(market, pair, gamma, long_only, shape, view.units), "ellipse")
    free = " That mix ignores the mandate." if view.has_mandate else ""
    st.caption(
        "The true means may be anywhere in the shaded set. Along the green line, the best mix of "
        f"these two has its worst-case expected return.{free}"
    )


def _pick(label: str, names: Sequence[str], defaults: Sequence[str]) -> str:
    """Until the user chooses, the largest holdings are shown."""
    default = next(name for name in defaults if name in names)
    chosen = st.selectbox(
        label,
        names,
        index=None,
        placeholder=f"{label}: {default}",
        label_visibility="collapsed",
        key=f"ellipse {label}",
        persist_state="session",
    )
    return chosen if chosen is not None and chosen in names else default


def _chance(level: float) -> str:
    if level < 0.001:
        return "below 0.1%"
    return "above 99.9%" if level > 0.999 else f"{level:.1%}"
