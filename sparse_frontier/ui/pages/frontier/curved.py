"""The first two tabs of the Frontier page under a mandate."""

from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st

from sparse_frontier.charts.curved_frontier import curved_family_figure, curved_figure
from sparse_frontier.engine.analysis import CurvedFrontier, Parameter, family
from sparse_frontier.study.posing.frontiers import (
    SOLVED_AT_POINTS,
    frontier_question,
    volatility_range,
)
from sparse_frontier.study.posing.view import View
from sparse_frontier.study.tables.frontier import curved_family_table, curved_table
from sparse_frontier.ui.background.searches import FrontierJob
from sparse_frontier.ui.components.page import download_csv, show_chart
from sparse_frontier.ui.pages.frontier.tabs import FAMILY_NOTES, choose_family, member_label
from sparse_frontier.ui.pages.frontier.tracing import follow_frontiers
from sparse_frontier.ui.state.frontiers import frontier_job, frontier_jobs
from sparse_frontier.ui.state.tab import choose

FAMILY_POINTS = 20


def draw_frontier(view: View) -> None:
    jobs = frontier_jobs(view)

    def draw() -> None:
        sparse, dense = (job.frontier(view.units.years) for job in jobs)
        chart, footer = st.container(), st.container(horizontal=True, vertical_alignment="center")
        footer.caption(_note([sparse], jobs, "The numbers count holdings."))
        wide = footer.toggle("Show the assets", key="frontier assets", persist_state="session")
        edge = volatility_range(view.market, view.portfolio, close=False) if wide else None
        with chart:
            figure = curved_figure(sparse, dense, view.portfolio, view.units, edge)
            show_chart(figure, "curved frontier", lambda point: _adopt(view, point))
        if sparse.points:
            with footer:
                download_csv("Points", lambda: curved_table(sparse, view.units), "frontier.csv")

    follow_frontiers(jobs, draw)


def draw_family(view: View) -> None:
    chart, footer = st.container(), st.container(horizontal=True, vertical_alignment="center")
    with footer:
        over = choose_family()
    units = view.units
    jobs = {}
    for value in family(view.path, view.setting, over):
        changes: dict[str, float] = (
            {"beta": 0.0, over: value}
            if over == "max_assets"
            else {over: units.per_year(over, value)}
        )
        jobs[value] = frontier_job(view, frontier_question(view, FAMILY_POINTS, **changes))
    if not jobs:
        chart.info("There is no frontier to compare at these settings.")
        return

    def members() -> dict[str, tuple[float, CurvedFrontier]]:
        return {
            member_label(over, value): (value, job.frontier(view.units.years))
            for value, job in jobs.items()
        }

    def draw() -> None:
        now = members()
        show_chart(
            curved_family_figure(now, view.portfolio, units),
            "curved families",
            lambda point: _adopt(view, point, over),
        )
        st.caption(
            _note([each for _, each in now.values()], list(jobs.values()), FAMILY_NOTES[over])
        )

    with chart.container(gap="xsmall"):
        follow_frontiers(list(jobs.values()), draw)
    with footer:
        download_csv("Points", lambda: curved_family_table(members(), units), "frontiers.csv")


def _note(frontiers: Sequence[CurvedFrontier], jobs: Sequence[FrontierJob], remark: str) -> str:
    points = [point for frontier in frontiers for point in frontier.points]
    running = any(job.can_run for job in jobs)
    if not points:
        return (
            "Solving the first points…"
            if running
            else "No goal gives a portfolio under these limits."
        )
    proven = sum(point.proven for point in points)
    progress = f"{'Filling in: ' * running}{proven} of {len(points)} proven."
    return f"{SOLVED_AT_POINTS} {progress} {remark} **Click a dot** to make it your portfolio."


def _adopt(view: View, point: Mapping[str, Any], over: Parameter | None = None) -> None:
    if not point.get("customdata"):
        return
    name, figure, *value = point["customdata"]
    changes = {name: figure, "beta": 0.0 if over == "max_assets" else view.setting.beta}
    if over:
        changes[over] = value[0]
    choose(model="min-risk" if name == "target" else "max-return", least_risk=False, **changes)
