"""From this tab's table and choices to everything that a page shows."""

from dataclasses import replace

import streamlit as st

from data.common import listed
from engine import EngineError, Portfolio
from engine.analysis import Suggestion
from engine.market import shrinkage_note
from engine.problem import MandatePath
from engine.search import compile_kernels
from study.problems import Problem, build_constraints, build_problem
from study.settling import Settled, settle
from study.view import View, read_view
from ui.components.data_line import draw_data_line
from ui.components.escaping import escape_markdown
from ui.components.navigation import ensure_navigation
from ui.session.factor_offer import offer_factors
from ui.session.jobs import Watch
from ui.session.mandates import mandate_suggestion, refit_goal, why_impossible
from ui.session.markets import suggestion_for, yearly_market
from ui.session.proof import draw_proof, start_proof
from ui.session.searches import SEARCHES
from ui.session.side_searches import lift_each, side_watches
from ui.session.state import current_choices, current_table, current_units, viewer_id
from ui.sidebar.controls import draw_controls

COMPILING = "Compiling the search. This can take a minute, and happens only on the first start…"


def current_view(
    *, live: bool = False, prove: bool = True, price_restrictions: bool = False
) -> View:
    """Draw the controls and the state of the proof, and return what they select.

    The page stops here, with a message, if there is no market or the controls contradict each
    other. It runs again when the search changes the portfolio or ends, and with `live` also every
    few seconds in between. A page with searches of its own passes `prove=False`: it gets no
    badge and no such reruns, and the background search leaves it the cores.
    """
    ensure_navigation()
    table, choices, units = current_table(), current_choices(), current_units()
    banner = st.container(gap="xsmall")
    suggestion = suggestion_for(table)
    try:
        with banner:
            settled = settle(table, choices)
            suggestion, problem = _pose(settled)
            view, watches, running = _build_view(settled, suggestion, problem, price_restrictions)
    except EngineError as error:
        SEARCHES.leave(viewer_id())
        draw_controls(choices, suggestion, units, table, steps=())
        banner.error(escape_markdown(str(error)), icon=":material/error:")
        st.stop()
    refit_goal(view)
    draw_controls(choices, suggestion, units, table, view.intervals)
    with banner:
        with st.container(horizontal=True, vertical_alignment="center"):
            draw_data_line(table)
            if prove:
                draw_proof(watches, running, view.portfolio, live)
            else:
                SEARCHES.leave(viewer_id())
        _draw_warnings(view)
        if prove:
            offer_factors(choices, watches[0].job, running[0])
    return view


def require_portfolio(view: View) -> Portfolio:
    """The portfolio. Without one the page stops, below the reason that `current_view` gave."""
    if view.portfolio is None:
        st.stop()
    return view.portfolio


def _pose(settled: Settled) -> tuple[Suggestion, Problem]:
    table, choices = settled.table, settled.choices
    with st.spinner("Estimating the market…"):
        market, given = yearly_market(table, choices), build_constraints(choices, table.names)
    with st.spinner(COMPILING, show_time=True):
        if note := compile_kernels(given):
            st.toast(note)
    suggestion = suggestion_for(table)
    if given.mandate:
        suggestion = mandate_suggestion(market, given, choices, suggestion)
    return suggestion, build_problem(market, choices.filled(suggestion))


def _build_view(
    settled: Settled, suggestion: Suggestion, problem: Problem, price_restrictions: bool
) -> tuple[View, list[Watch], list[bool]]:
    with st.spinner("Searching…"):
        job = SEARCHES.job(problem.market, problem.constraints, problem.setting)
        watch = Watch(job, problem.setting)
        running = start_proof([watch])

    yearly, units = job.path(), settled.units
    view = read_view(
        settled.table, settled.choices.filled(suggestion), units, yearly, problem.setting
    )
    view = replace(view, notes=settled.notes, wealth=settled.wealth)
    if isinstance(view.path, MandatePath) and view.path.is_impossible(view.setting):
        with st.spinner("Finding which limits conflict…"):
            view = replace(
                view, infeasible=why_impossible(view.market, view.constraints, view.setting)
            )
    if not price_restrictions or view.portfolio is None or not view.portfolio.holdings:
        return view, [watch], running
    sides = side_watches(problem, yearly)
    watches = [watch, *sides.values()]
    running += start_proof(watches)[1:]
    return replace(view, lifted=tuple(lift_each(sides, view.portfolio, units))), watches, running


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
