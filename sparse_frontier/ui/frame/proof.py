"""The state of the proof on a page: its badge, its progress, stop and resume."""

import math
import time
from collections.abc import Sequence

import numpy as np
import streamlit as st

from sparse_frontier.engine import Portfolio
from sparse_frontier.engine.search import WarmUp
from sparse_frontier.study.posing.view import View
from sparse_frontier.study.text import number
from sparse_frontier.ui.background.searches import BUDGET_SECONDS, SearchWatch
from sparse_frontier.ui.components.notices import Level, add_notice, notices
from sparse_frontier.ui.components.polling import follow, poll_seconds
from sparse_frontier.ui.state.answer import Answer, renew, resume, still_running, stop
from sparse_frontier.ui.state.tab import choose

# A gap that is still this wide after so many seconds, in a market of this size, will stay wide.
WIDE_GAP, PATIENCE_SECONDS, LARGE_MARKET = 0.01, 5.0, 100


def draw_proof(found: Answer, live: bool) -> None:
    """Poll while there is work, and run the page again when what it shows is out of date."""
    watches, shown = found.watches, found.view.portfolio
    seconds, latest = 1.0 if shown is None else poll_seconds(), shown
    redraw_at = time.monotonic() + 4 * seconds if live else math.inf

    def outdated() -> bool:
        nonlocal latest
        renew(watches)
        latest = watches[0].job.best(watches[0].setting)
        changed = still_running(watches) != found.running or _gist(latest) != _gist(shown)
        return changed or time.monotonic() > redraw_at

    def draw() -> None:
        _draw_status(watches, latest, found.running[0])

    if any(found.running):
        follow(draw, outdated, seconds)
    else:
        draw()  # a fragment is dear, and there is nothing to wait for
    if failure := next((watch.job.failure for watch in watches if watch.job.failure), None):
        add_notice(Level.ERROR, f"A search failed ({failure}), so this page shows the best found.")
        icon = ":material/refresh:"
        notices(Level.ERROR).button("Start again", on_click=resume, args=(watches,), icon=icon)


def _gist(portfolio: Portfolio | None) -> object:
    return None if portfolio is None else (np.sign(portfolio.weights).tolist(), portfolio.proven)


def _draw_status(
    watches: Sequence[SearchWatch], portfolio: Portfolio | None, running: bool
) -> None:
    job = watches[0].job
    if job.done or job.failure:
        if portfolio is not None:
            draw_badge(portfolio)
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        if portfolio is not None:
            draw_badge(portfolio)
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
            st.progress(min(max(1 - (job.budget - job.spent) / BUDGET_SECONDS, 0.0), 1.0), width=70)
            st.button("Stop", on_click=stop, args=(job,), type="tertiary", icon=":material/stop:")
        else:
            icon = ":material/play_arrow:"
            st.button("Keep proving", on_click=resume, args=(watches,), type="tertiary", icon=icon)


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


def draw_quick_pick(view: View) -> None:
    """While a first start compiles the searches."""
    if view.portfolio is not None:
        draw_badge(view.portfolio)
    st.caption(
        "A quick pick, while the exact search compiles (first start only)",
        width="content",
        help="Assets were added one at a time. The search takes over by itself within a minute or "
        "so, and may find a better portfolio.",
    )
    rerun_when_compiled(view.problem.kernels)


def rerun_when_compiled(kernels: WarmUp) -> None:
    follow(lambda: None, lambda: kernels.at_hand, 1.0)


def offer_factors(found: Answer) -> None:
    """Where a large market's gap stays wide. The offer appears by itself while the search runs."""
    view, job = found.view, found.watches[0].job
    if view.table.moments or view.choices.covariance == "factor":
        return
    if job.done or view.path.max_size < LARGE_MARKET:
        return

    def offer() -> None:
        if job.spent < PATIENCE_SECONDS or job.path().gap.max() < WIDE_GAP:
            return
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(
                "With this many assets the gap closes slowly. A factor covariance is a simpler "
                "model of risk, which can usually be proven. It can understate the risk of "
                "trackers and hedges, so the page then shows the historical volatility too.",
                width="content",
            )
            if st.button("Use factors", type="tertiary", icon=":material/bolt:"):
                choose(covariance="factor")
                st.rerun()

    if found.running[0]:
        follow(offer, lambda: False, 2 * poll_seconds())
    else:
        offer()
