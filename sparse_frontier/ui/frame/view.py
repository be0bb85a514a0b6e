"""The top of a page and its sidebar, drawn around what this tab's choices select."""

from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace

import streamlit as st

from sparse_frontier.data import ReturnsTable
from sparse_frontier.data.common import listed
from sparse_frontier.data.reading import Doubt
from sparse_frontier.engine import EngineError, InfeasibleError, Portfolio
from sparse_frontier.engine.common import Remark
from sparse_frontier.study.options import Choices, MandateOptions
from sparse_frontier.study.posing.escapes import GapNote, escape_warnings
from sparse_frontier.study.posing.remedies import Offer, with_way_back
from sparse_frontier.study.posing.view import View
from sparse_frontier.ui.background.worker import WORKER
from sparse_frontier.ui.components.navigation import ensure_navigation
from sparse_frontier.ui.components.notices import Level, add_notice, notices, status_row
from sparse_frontier.ui.components.refusal import draw_refusal
from sparse_frontier.ui.frame.data_line import draw_data_line
from sparse_frontier.ui.frame.proof import (
    draw_proof,
    draw_quick_pick,
    offer_factors,
    rerun_when_compiled,
)
from sparse_frontier.ui.sidebar.controls import draw_controls
from sparse_frontier.ui.sidebar.dragging import previewed
from sparse_frontier.ui.state.answer import Answer, answer, with_costs
from sparse_frontier.ui.state.drag import is_dragging
from sparse_frontier.ui.state.posing import StillCompilingError, pose, ways_out
from sparse_frontier.ui.state.shared import suggestion_for
from sparse_frontier.ui.state.tab import current_choices, current_table, current_units, viewer_id

_NO_LIMITS = MandateOptions()
_LAST_THAT_WORKED = "last choices with a portfolio"


def draw_frame(
    *,
    live: bool = False,
    prove: bool = True,
    costs: bool = False,
    instead: ReturnsTable | None = None,
) -> View:
    """Draw the controls and the state of the proof, and return what they select.

    The page stops here, with remedies, if there is no market or the controls contradict each other.
    It runs again when the search changes the portfolio or ends, and with `live` also every few
    seconds in between. A page with searches of its own passes `prove=False`: it gets no badge and
    no such reruns, it follows a slider only on release, and the background search leaves it the
    cores. With `costs`, the view has the cost of each restriction. A table used `instead` of
    the tab's own serves only the controls, and its flaws are not shown.
    """
    if (view := try_frame(live=live, prove=prove, costs=costs, instead=instead)) is None:
        st.stop()
    return view


def try_frame(
    *,
    live: bool = False,
    prove: bool = True,
    costs: bool = False,
    instead: ReturnsTable | None = None,
    with_unexplained: bool = True,
) -> View | None:
    """As `draw_frame`, but the page goes on below a refusal, with no view.

    A page that itself lists what is unexplained in the holdings turns `with_unexplained` off.
    """
    ensure_navigation()
    table, choices, units = instead or current_table(), current_choices(), current_units()
    choices = previewed(choices, units) if prove else choices
    try:
        with notices(Level.NOTE), _spinner_if_new(table, choices):
            posed = pose(table, choices)
            found = with_costs(answer(posed)) if costs else answer(posed)
    except (EngineError, StillCompilingError) as error:
        WORKER.leave(viewer_id())
        draw_controls(choices, suggestion_for(table), units, table, view=None, follow_drags=prove)
        _draw_refusal(table, error)
        if choices.benchmark and instead is None:
            draw_data_line(table, choices.benchmark)
        return None
    view = found.view
    draw_controls(choices, posed.suggestion, units, table, view, prove)
    if not (prove and found.watches):
        WORKER.leave(viewer_id())
    if view.portfolio is not None and not view.passing:
        st.session_state[_LAST_THAT_WORKED] = table.digest, choices
    if instead is None:
        _draw_banner(table, found, live, prove)
        _draw_notes(view, () if with_unexplained else view.wealth.unexplained)
    return view


def require_portfolio(view: View) -> Portfolio:
    """The portfolio. Without one the page stops, below the reason that `draw_frame` gave."""
    if view.portfolio is None:
        st.stop()
    return view.portfolio


def _spinner_if_new(table: ReturnsTable, choices: Choices) -> AbstractContextManager[object]:
    """A spinner starts a thread, which is too dear for moves that need no new search."""
    free = MandateOptions.of(choices) == _NO_LIMITS and choices.uncertainty == "covariance"
    goal = {"risk_budget": None, "target": None, "gamma": None} if free else {}
    work = table.digest, replace(choices, beta=None, **goal)  # type: ignore[arg-type]
    if st.session_state.get("work shown") == work or is_dragging():
        return nullcontext()
    st.session_state["work shown"] = work
    return st.spinner("Searching…")


def _draw_banner(table: ReturnsTable, found: Answer, live: bool, prove: bool) -> None:
    view = found.view
    draw_data_line(table, view.choices.benchmark)
    with status_row():
        if prove and found.watches:
            draw_proof(found, live)
        elif prove:
            draw_quick_pick(view)
    if view.infeasible is not None:
        _draw_refusal(table, view.infeasible, searching=any(found.running) and prove)
    if prove and found.watches:
        with notices(Level.NOTE):
            offer_factors(found)


def _draw_refusal(
    table: ReturnsTable, error: EngineError | StillCompilingError, searching: bool = False
) -> None:
    with notices(Level.ERROR):
        if isinstance(error, StillCompilingError):
            st.info(f"{error} Your portfolio will appear by itself.", icon=":material/hourglass:")
            rerun_when_compiled(error.kernels)
        elif is_dragging() or (
            searching and isinstance(error, InfeasibleError) and not error.proven
        ):
            draw_refusal(error, ())
        else:
            draw_refusal(error, _offers(table, error))


def _offers(table: ReturnsTable, error: EngineError) -> list[Offer]:
    choices = current_choices()
    try:
        with st.spinner("Looking for changes that work…"):
            offers = ways_out(table, choices, current_units().years, error)
    except StillCompilingError as compiling:
        rerun_when_compiled(compiling.kernels)
        return []
    digest, earlier = st.session_state.get(_LAST_THAT_WORKED, (None, None))
    if digest == table.digest and isinstance(error, InfeasibleError):
        return with_way_back(offers, choices, earlier)
    return offers


def _draw_notes(view: View, left_out: Sequence[str]) -> None:
    escapes = []
    if view.portfolio and any(isinstance(note, GapNote) for note in view.notes):
        escapes = escape_warnings(view.portfolio.holdings, view.choices)
    for warning in escapes:
        add_notice(Level.WARNING, warning)
    if unknown := view.choices.unknown_names(view.table.names):
        dropped = view.table.dropped
        each = (
            f"{name} (dropped for {dropped[name]})" if name in dropped else name for name in unknown
        )
        names = listed(each, 10)
        add_notice(Level.WARNING, f"Not in this data, so ignored under “Limits”: {names}.")
    if view.units.basis:
        add_notice(Level.NOTE, view.units.basis_note)
    for note in view.market.notes:
        add_notice(Level.NOTE if isinstance(note, Remark) else Level.WARNING, note)
    plain = []
    for note in view.notes:
        if note in left_out or (escapes and isinstance(note, GapNote)):
            continue
        if isinstance(note, Doubt):
            add_notice(Level.WARNING, note)
        else:
            plain.append(note)
    if plain:
        add_notice(Level.NOTE, " ".join(plain))
