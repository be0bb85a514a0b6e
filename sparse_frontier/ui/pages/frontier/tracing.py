"""Frontiers that are solved at points, traced by the shared worker while the page draws them."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import streamlit as st

from sparse_frontier.engine import LeastRisk, Setting
from sparse_frontier.engine.analysis import FrontierSearch
from sparse_frontier.study.posing.problems import build_setting
from sparse_frontier.study.posing.view import View
from sparse_frontier.ui.background.searches import FrontierJob, SearchWatch
from sparse_frontier.ui.background.worker import WORKER
from sparse_frontier.ui.components.escaping import escape_markdown
from sparse_frontier.ui.components.polling import follow
from sparse_frontier.ui.state.tab import current_choices, viewer_id

POLL_SECONDS = 0.7
FIRST_POINTS_SECONDS = 0.5  # that a page waits for a new frontier
_ANY = Setting(LeastRisk())  # a frontier serves all its viewers alike


def frontier_job(view: View, edge: float, n_points: int, **changes: float | None) -> FrontierJob:
    """For the view's choices with some `changes` per year, up to a volatility in its own units."""
    # The job does not depend on the goal that it varies, so a click on a point starts no new one.
    goal = replace(view.choices, risk_budget=1.0, target=view.choices.risk_free + 1)
    setting = build_setting(replace(goal, **changes))  # type: ignore[arg-type]
    edge, market = float(f"{view.units.per_year('volatility', edge):.6g}"), view.problem.market
    question = view.problem.constraints, setting, edge, n_points
    start = partial(FrontierSearch, market, *question)
    key = ("frontier", market.digest, *question)
    return WORKER.shared(key, lambda: FrontierJob(start), view.passing)


def trace(jobs: Sequence[FrontierJob], seconds: float, viewer: str) -> None:
    """Have the jobs run, and wait for them until they are `seconds` old."""
    left = max(job.created for job in jobs) + seconds - time.monotonic()
    WORKER.wait_for(viewer, [SearchWatch(job, _ANY) for job in jobs], "frontiers", left)


def follow_frontiers(jobs: Sequence[FrontierJob], draw: Callable[[], None]) -> None:
    """Call `draw` now, and again while the frontiers fill in."""
    trace(jobs, FIRST_POINTS_SECONDS, viewer_id())

    def state() -> tuple[bool, object]:
        # A click on the chart runs only this part, and changes the choices.
        return any(job.can_run for job in jobs), current_choices()

    def renew_and_draw() -> None:
        trace(jobs, 0.0, viewer_id())
        draw()
        _offer_more_time([job for job in jobs if not job.done and not job.can_run])

    shown = state()
    follow(renew_and_draw, lambda: state() != shown, POLL_SECONDS if shown[0] else None)


def _offer_more_time(unfinished: Sequence[FrontierJob]) -> None:
    if failure := next((job.failure for job in unfinished if job.failure), None):
        st.error(f"A search failed: {escape_markdown(failure)}")
    if unfinished and st.button("Start again" if failure else "Keep proving the frontier"):
        for job in unfinished:
            job.extend()
        st.rerun()
