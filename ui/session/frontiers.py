"""Frontiers under a mandate, traced by the shared worker while a page draws them."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import cast

import streamlit as st

from engine import LeastRisk, Setting
from engine.analysis import CurvedFrontier, FrontierSearch
from engine.problem import SizePath
from engine.search import Search
from study.problems import build_problem, build_setting
from study.view import View
from ui.components.escaping import escape_markdown
from ui.session.jobs import Job, Watch
from ui.session.markets import yearly_market
from ui.session.searches import SEARCHES
from ui.session.state import current_choices, viewer_id

POLL = 0.7
FIRST_POINTS = 0.5  # seconds that a page waits for a new frontier
_ANY = Setting(LeastRisk())  # a frontier serves all its viewers alike


class FrontierJob(Job):
    """A `FrontierSearch` runs and pauses as a search does, but what it gives is a frontier."""

    def __init__(self, start: Callable[[], FrontierSearch]) -> None:
        super().__init__(cast(Callable[[], Search[SizePath]], start))

    def needs_search(self, setting: Setting) -> bool:
        return self.can_run

    def frontier(self, view: View) -> CurvedFrontier:
        """As it stands, in the units on screen."""
        yearly = cast(CurvedFrontier, self.path())
        return yearly if view.units.years == 1 else yearly.rescaled(view.units.years)


def frontier_job(view: View, edge: float, n_points: int, **changes: float | None) -> FrontierJob:
    """For the view's choices with some `changes` per year, up to a volatility in its own units."""
    # The job does not depend on the goal that it varies, so a click on a point starts no new one.
    goal = replace(view.choices, risk_budget=1.0, target=view.choices.risk_free + 1)
    problem = build_problem(yearly_market(view.table, goal), goal)
    setting = build_setting(replace(goal, **changes))  # type: ignore[arg-type]
    edge = float(f"{view.units.per_year('volatility', edge):.6g}")
    question = problem.constraints, setting, edge, n_points
    start = partial(FrontierSearch, problem.market, *question)
    return SEARCHES.shared(
        ("frontier", problem.market.digest, *question), lambda: FrontierJob(start)
    )


def trace(jobs: Sequence[FrontierJob], seconds: float, viewer: str) -> None:
    """Have the jobs run, and wait for them until they are `seconds` old."""
    SEARCHES.watch(f"{viewer} frontiers", [Watch(job, _ANY) for job in jobs])
    while any(job.can_run and time.monotonic() < job.created + seconds for job in jobs):
        time.sleep(0.02)


def follow(jobs: Sequence[FrontierJob], draw: Callable[[], None]) -> None:
    """Call `draw` now, and again while the frontiers fill in."""
    trace(jobs, FIRST_POINTS, viewer_id())
    running, choices, polling = any(job.can_run for job in jobs), current_choices(), False

    @st.fragment(run_every=POLL if running else None)
    def part() -> None:
        # A click on the chart runs only this part, and changes the choices.
        if polling and (current_choices() != choices or running != any(j.can_run for j in jobs)):
            st.rerun()
        trace(jobs, 0.0, viewer_id())
        draw()
        if unfinished := [job for job in jobs if not job.done and not job.can_run]:
            failure = next((job.failure for job in unfinished if job.failure), None)
            if failure:
                st.error(f"A search failed: {escape_markdown(failure)}")
            if st.button("Start again" if failure else "Keep proving the frontier"):
                for job in unfinished:
                    job.extend()
                st.rerun()

    part()
    polling = True
