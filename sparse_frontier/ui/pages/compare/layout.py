"""The Compare page, from top to bottom."""

from functools import partial

import streamlit as st

from sparse_frontier.data import ReturnsTable
from sparse_frontier.engine import EngineError
from sparse_frontier.engine.analysis import Suggestion
from sparse_frontier.study.evidence.comparison import Lineup, line_up, size_to_compare
from sparse_frontier.study.evidence.recipes import on_the_same_terms
from sparse_frontier.study.options import Choices
from sparse_frontier.study.posing.markets import require_history
from sparse_frontier.ui.background.comparison import trials
from sparse_frontier.ui.background.held_out import SMALL_MARKET
from sparse_frontier.ui.background.page_queue import PAGE_QUEUE
from sparse_frontier.ui.background.worker import WORKER
from sparse_frontier.ui.frame.proof import rerun_when_compiled
from sparse_frontier.ui.frame.walking import draw_universe_switch, draw_walk_frame, refuse_walk
from sparse_frontier.ui.pages.compare import assets, recipes
from sparse_frontier.ui.state.loading import walk_table
from sparse_frontier.ui.state.posing import COMPILING
from sparse_frontier.ui.state.recipes import EFFORT, uncompiled_kernels
from sparse_frontier.ui.state.shared import HASHES, suggestion_for
from sparse_frontier.ui.state.tab import current_choices, current_table, viewer_id

FIRST_ROW_SECONDS = 0.6
TABS = {"Strategies": recipes.draw_recipes, "Holdings": assets.draw_holdings}


def draw_page() -> None:
    try:
        require_history(current_table(), "A comparison")
        view = draw_walk_frame()
        if _waits_to_be_asked():
            return
        lineup = _lineup(
            walk_table(), current_choices(), size_to_compare(view), suggestion_for(view.table)
        )
    except EngineError as error:
        refuse_walk(error)
        return
    draw_universe_switch()
    if view.portfolio is None and not lineup.history.changing:
        return  # the reason is above, with its remedies
    if kernels := uncompiled_kernels(lineup):
        st.info(f"{COMPILING} The comparison will start by itself.", icon=":material/hourglass:")
        rerun_when_compiled(kernels)
        return
    watches = trials(lineup, st.session_state.get(EFFORT, 1))
    if (first := next(iter(watches.values()), None)) and not first.job.last_ran:
        PAGE_QUEUE.give_way()
        WORKER.wait_for(viewer_id(), [first], recipes.TOPIC, FIRST_ROW_SECONDS)
    tabs = st.tabs(list(TABS), key="compare tab", on_change="rerun")
    for tab, draw in zip(tabs, TABS.values(), strict=True):
        if tab.open:
            with tab, st.container(gap="xsmall"):
                draw(lineup, watches)


def _waits_to_be_asked() -> bool:
    """Each move of a slider is hundreds of new fits, which a crowded server cannot spare."""
    settings = current_table().digest, on_the_same_terms(current_choices(), Choices())
    if not WORKER.crowded or current_table().n_assets <= SMALL_MARKET:
        st.session_state["compared"] = settings
    if st.session_state.get("compared") == settings:
        return False
    WORKER.leave(viewer_id())
    st.info("Many people are using this server, so a comparison starts only when you ask.")
    ask = partial(st.session_state.update, compared=settings)
    st.button("Compare these settings", on_click=ask, type="primary")
    return True


@st.cache_resource(max_entries=32, ttl="1h", show_spinner=False, hash_funcs=HASHES)
def _lineup(table: ReturnsTable, choices: Choices, size: int | None, plain: Suggestion) -> Lineup:
    return line_up(table, choices, size, plain)
