"""The state of the proof on a page: waiting for a first answer, progress, stop and resume."""

import math
import time
from collections.abc import Sequence

import numpy as np
import streamlit as st

from engine import InfeasibleError, Portfolio, optimise
from study.text import number
from ui.components.escaping import escape_markdown
from ui.session.jobs import BUDGET, Job, Watch
from ui.session.searches import SEARCHES
from ui.session.state import viewer_id
from ui.session.turns import TURNS

FIRST_ANSWER = 1.0  # seconds that a page waits for a new search before it shows the best so far
OTHER_SIZES = 0.25
POLL = 1.0
VIEWERS_PER_POLL, SLOWEST_POLL = 10, 5.0
LIVE_REDRAW = 4.0


def poll_interval() -> float:
    """Every poll is a short run of the page, so each tab polls less often in a full hall."""
    return min(POLL * max(SEARCHES.viewers // VIEWERS_PER_POLL, 1), SLOWEST_POLL)


def start_proof(watches: Sequence[Watch]) -> list[bool]:
    """Have the searches run, and give new ones a moment, in which small markets finish.

    The first watch is the page's own. Returns which are still running: read their paths after
    this, so that no search can end unnoticed.
    """
    _renew(watches)
    for watch in watches:
        while watch.needs_work and time.monotonic() < watch.job.created + _patience(watch):
            TURNS.give_way()
            time.sleep(0.01)
    return _running(watches)


def _patience(watch: Watch) -> float:
    """Under a mandate every move of a slider is a new search, so a known answer waits less."""
    job = watch.job
    if job.passing or SEARCHES.crowded:
        return OTHER_SIZES
    if job.path().constraints.mandate and (watch.side or not job.needs_search(watch.setting)):
        return OTHER_SIZES
    return FIRST_ANSWER


def draw_proof(
    watches: Sequence[Watch], running: list[bool], portfolio: Portfolio | None, live: bool
) -> None:
    """Poll while there is work, and run the page again when what it shows is out of date."""
    interval = POLL if portfolio is None else poll_interval()
    redraw_at = time.monotonic() + LIVE_REDRAW * interval / POLL if live else math.inf
    polling = False

    @st.fragment(run_every=interval if any(running) else None)
    def status() -> None:
        now = portfolio
        # Not while the page itself is running: a rerun would swallow the click that started it.
        if polling:
            _renew(watches)
            now = _portfolio(watches[0])
            changed = _running(watches) != running or _answer(now) != _answer(portfolio)
            if changed or time.monotonic() > redraw_at:
                st.rerun()
        _draw_status(watches, now, running[0])

    status()
    polling = True


def _draw_status(watches: Sequence[Watch], portfolio: Portfolio | None, running: bool) -> None:
    job = watches[0].job
    failure = next((watch.job.failure for watch in watches if watch.job.failure), None)
    if failure:
        st.error(
            f"A search failed ({escape_markdown(failure)}), so this page shows the best found."
        )
        st.button("Start again", on_click=_resume, args=(watches,), icon=":material/refresh:")
    with st.container(horizontal=True, vertical_alignment="center"):
        if portfolio is not None:
            draw_badge(portfolio)
        if job.done or job.failure:
            return
        path = job.path()
        proven = f"{path.proven[1:].sum()} of {path.max_size} sizes proven"
        rest = f", the rest within {number(100 * gap, 2)}%" if (gap := path.gap.max()) < 1 else ""
        scope = " other settings" if portfolio is not None and portfolio.proven else ""
        st.caption(
            f"{f'Proving{scope}' if running else 'Paused'}: {proven}{rest}",
            width="content",
            help="The badge is about your portfolio. This is about the best portfolio of every "
            "number of holdings, which the charts draw for other settings. Yours can be proven "
            "first, once no other size could beat it at your β.",
        )
        if running:
            st.progress(min(max(1 - (job.budget - job.spent) / BUDGET, 0.0), 1.0), width=70)
            st.button("Stop", on_click=_stop, args=(job,), type="tertiary", icon=":material/stop:")
        else:
            icon = ":material/play_arrow:"
            st.button("Keep proving", on_click=_resume, args=(watches,), type="tertiary", icon=icon)


def draw_badge(portfolio: Portfolio) -> None:
    if portfolio.proven:
        explanation = (
            "No other choice of assets, of any allowed number, does better at these settings, on "
            "this data. It says nothing of other settings, nor of the future."
        )
        st.badge(
            "Proven optimal at these settings",
            icon=":material/verified:",
            color="green",
            help=explanation,
        )
    else:
        label = f"Best found, not proven: gap {number(100 * portfolio.gap, 2)}%"
        explanation = "No portfolio can beat this one's objective by more than the gap."
        st.badge(label, icon=":material/hourglass:", color="violet", help=explanation)


def _portfolio(watch: Watch) -> Portfolio | None:
    try:
        return optimise(watch.job.path(), watch.setting)
    except InfeasibleError:
        return None


def _answer(portfolio: Portfolio | None) -> object:
    return None if portfolio is None else (np.sign(portfolio.weights).tolist(), portfolio.proven)


def _running(watches: Sequence[Watch]) -> list[bool]:
    return [watch.needs_work and not _stopped(watches[0].job) for watch in watches]


def _renew(watches: Sequence[Watch]) -> None:
    SEARCHES.watch(viewer_id(), () if _stopped(watches[0].job) else watches)


def _stopped(job: Job) -> bool:
    """Stopping is personal: the search goes on for anybody else who is looking at it."""
    return st.session_state.get("stopped") is job


def _stop(job: Job) -> None:
    st.session_state["stopped"] = job


def _resume(watches: Sequence[Watch]) -> None:
    st.session_state.pop("stopped", None)
    for watch in watches:
        watch.job.extend()
