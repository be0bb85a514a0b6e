"""From this tab's table and choices to everything that a page shows."""

import re
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace

import streamlit as st

from data.common import listed
from engine import EngineError, Portfolio
from engine.analysis import Suggestion
from engine.market import shrinkage_note
from engine.problem import MandatePath, SizePath
from engine.search import kernels_at_hand, search_key
from study.markets import market_key
from study.problems import Problem, build_constraints, build_problem
from study.settling import Settled, settle
from study.view import View, read_view
from ui.components.data_line import draw_data_line
from ui.components.escaping import escape_markdown
from ui.components.navigation import ensure_navigation
from ui.session.crowd import extras_wait
from ui.session.drag import is_dragging
from ui.session.factor_offer import offer_factors
from ui.session.first_start import (
    StillCompilingError,
    draw_quick_pick,
    path_meanwhile,
    rerun_when_compiled,
    search_is_ready,
)
from ui.session.jobs import Watch
from ui.session.mandates import mandate_suggestion, refit_goal, why_impossible
from ui.session.markets import suggestion_for, yearly_market
from ui.session.proof import draw_proof, start_proof
from ui.session.searches import SEARCHES
from ui.session.side_searches import lift_each, side_watches
from ui.session.state import current_choices, current_table, current_units, viewer_id
from ui.sidebar.asset_table import offer_asset_table
from ui.sidebar.controls import draw_controls
from ui.sidebar.dragging import previewed


def current_view(
    *, live: bool = False, prove: bool = True, price_restrictions: bool = False
) -> View:
    """Draw the controls and the state of the proof, and return what they select.

    The page stops here, with a message, if there is no market or the controls contradict each
    other. It runs again when the search changes the portfolio or ends, and with `live` also every
    few seconds in between. A page with searches of its own passes `prove=False`: it gets no
    badge and no such reruns, it follows a slider only on release, and the background search leaves
    it the cores.
    """
    ensure_navigation()
    table, choices, units = current_table(), current_choices(), current_units()
    choices = previewed(choices, units) if prove else choices
    banner = st.container(gap="xsmall")
    suggestion = suggestion_for(table)
    try:
        with banner:
            settled = settle(table, choices)
            suggestion, problem = _pose(settled)
            view, watches, running = _build_view(settled, suggestion, problem, price_restrictions)
    except (EngineError, StillCompilingError) as error:
        SEARCHES.leave(viewer_id())
        draw_controls(choices, suggestion, units, table, steps=(), follow_drags=prove)
        if isinstance(error, StillCompilingError):
            banner.info(
                f"{error} Your portfolio will appear by itself.", icon=":material/hourglass:"
            )
            rerun_when_compiled(error.constraints)
        else:
            with banner:
                _draw_refusal(str(error))
        st.stop()
    refit_goal(view)
    draw_controls(choices, suggestion, units, table, view.intervals, follow_drags=prove)
    with banner:
        with st.container(horizontal=True, vertical_alignment="center"):
            draw_data_line(table)
            if prove and watches:
                draw_proof(watches, running, view.portfolio, live)
            else:
                SEARCHES.leave(viewer_id())
            if prove and not watches:
                draw_quick_pick(view.portfolio)
                rerun_when_compiled(problem.given)
        _draw_warnings(view)
        if prove and watches:
            offer_factors(choices, watches[0].job, running[0])
    return view


def require_portfolio(view: View) -> Portfolio:
    """The portfolio. Without one the page stops, below the reason that `current_view` gave."""
    if view.portfolio is None:
        st.stop()
    return view.portfolio


def _pose(settled: Settled) -> tuple[Suggestion, Problem]:
    table, choices = settled.table, settled.choices
    with _spinner_if_new("Estimating the market…", (table.digest, market_key(choices))):
        market, given = yearly_market(table, choices), build_constraints(choices, table.names)
    suggestion = suggestion_for(table)
    if given.mandate:
        if not search_is_ready(given):
            raise StillCompilingError(given)
        suggestion = mandate_suggestion(market, given, choices, suggestion)
    return suggestion, build_problem(market, choices.filled(suggestion))


def _build_view(
    settled: Settled, suggestion: Suggestion, problem: Problem, price_restrictions: bool
) -> tuple[View, list[Watch], list[bool]]:
    """There are no watches while the search is being compiled."""
    watches: list[Watch] = []
    running: list[bool] = []
    if search_is_ready(problem.given):
        search = problem.market.digest, search_key(problem.constraints, problem.setting)
        with _spinner_if_new("Searching…", search):
            job = SEARCHES.job(problem.market, problem.constraints, problem.setting)
            watches = [Watch(job, problem.setting)]
            running = start_proof(watches)
        yearly: SizePath = job.path()
    else:
        yearly = path_meanwhile(problem.market, problem.constraints)

    units = settled.units
    view = read_view(
        settled.table, settled.choices.filled(suggestion), units, yearly, problem.setting
    )
    view = replace(view, notes=settled.notes, wealth=settled.wealth)
    if isinstance(view.path, MandatePath) and view.path.is_impossible(view.setting):
        view = view if is_dragging() else _with_conflict(view)
    if not price_restrictions or view.portfolio is None or not view.portfolio.holdings:
        return view, watches, running
    # Lifting a restriction can need the other search, and under a mandate each stop needs new ones.
    if not (watches and kernels_at_hand()) or (is_dragging() and (view.has_mandate or job.passing)):
        return view, watches, running
    if extras_wait(view):
        return view, watches, running
    sides = side_watches(problem, yearly)
    watches += sides.values()
    running += start_proof(watches)[1:]
    return replace(view, lifted=tuple(lift_each(sides, view.portfolio, units))), watches, running


def _spinner_if_new(text: str, work: object) -> AbstractContextManager[object]:
    """A spinner starts a thread, which is too dear for work that the last run has done."""
    if st.session_state.get(text) == work:
        return nullcontext()
    st.session_state[text] = work
    return st.spinner(text)


def _with_conflict(view: View) -> View:
    with st.spinner("Finding which limits conflict…"):
        return replace(view, infeasible=why_impossible(view.market, view.constraints, view.setting))


def _draw_refusal(message: str) -> None:
    without_flags = re.sub(r" \(--[^)]*\)", "", message)
    st.error(escape_markdown(without_flags), icon=":material/error:")
    if "asset table" in message:
        offer_asset_table("asset table to mend")


def _draw_warnings(view: View) -> None:
    if unknown := view.choices.unknown_names(view.table.names):
        dropped = view.table.dropped
        each = (
            f"{name} (dropped for {dropped[name]})" if name in dropped else name for name in unknown
        )
        names = escape_markdown(listed(each, 10))
        st.warning(f"Not in this data, so ignored under “More restrictions”: {names}.")
    shrinkage = view.market.mean_shrinkage
    for note in view.market.notes:
        if shrinkage is not None and note == shrinkage_note(shrinkage):
            st.caption(note)  # asked for, so no warning
        else:
            st.warning(escape_markdown(note), icon=":material/warning:")
    if view.notes:
        st.caption(escape_markdown(" ".join(view.notes)))
    if view.infeasible is not None:
        show = st.error if view.infeasible.proven else st.warning
        show(escape_markdown(str(view.infeasible)), icon=":material/block:")
