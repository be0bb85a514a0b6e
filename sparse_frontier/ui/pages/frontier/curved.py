"""Frontiers under a mandate, which are solved at points and fill in."""

from collections.abc import Hashable, Mapping, Sequence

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
from sparse_frontier.ui.pages.frontier.drawing import FAMILY_NOTES, Drawing, distinct_members
from sparse_frontier.ui.state.frontiers import frontier_job

FAMILY_POINTS = 20
SAME_DIGITS = 5  # to which two solves of one problem agree


def own_drawing(view: View, jobs: Sequence[FrontierJob], wide: bool) -> Drawing:
    """What the view's `frontier_jobs` have so far. With `wide`, the assets are shown too."""
    sparse, dense = (job.frontier(view.units.years) for job in jobs)
    edge = volatility_range(view.market, view.portfolio, close=False) if wide else None
    return Drawing(
        curved_figure(sparse, dense, view.portfolio, view.units, edge),
        _note([sparse], jobs, "The numbers count holdings."),
        lambda: curved_table(sparse, view.units),
    )


def family_jobs(view: View, over: Parameter) -> dict[float, FrontierJob]:
    """A job for each of several values of the parameter."""
    jobs = {}
    for value in family(view.path, view.setting, over):
        changes: dict[str, float] = (
            {"beta": 0.0, over: value}
            if over == "max_assets"
            else {over: view.units.per_year(over, value)}
        )
        jobs[value] = frontier_job(view, frontier_question(view, FAMILY_POINTS, **changes))
    return jobs


def family_drawing(view: View, over: Parameter, jobs: Mapping[float, FrontierJob]) -> Drawing:
    """What the `family_jobs` have so far."""
    if not jobs:
        return Drawing(None, "There is no frontier to compare at these settings.")
    frontiers = {value: job.frontier(view.units.years) for value, job in jobs.items()}
    members = distinct_members(over, frontiers, _course)
    return Drawing(
        curved_family_figure(members, view.portfolio, view.units),
        _note([each for _, each in members.values()], list(jobs.values()), FAMILY_NOTES[over]),
        lambda: curved_family_table(members, view.units),
    )


def _course(frontier: CurvedFrontier) -> Hashable:
    return tuple(
        f"{point.volatility:.{SAME_DIGITS}g} {point.worst_case_return:.{SAME_DIGITS}g} "
        f"{point.proven}"
        for point in frontier.points
    )


def _note(frontiers: Sequence[CurvedFrontier], jobs: Sequence[FrontierJob], remark: str) -> str:
    points = [point for frontier in frontiers for point in frontier.points]
    running = any(job.can_run for job in jobs)
    if not points:
        return (
            "Solving the first points…"
            if running
            else "No goal gives a portfolio under these limits."
        )
    progress = f"{sum(point.proven for point in points)} of {len(points)} proven."
    if running:
        progress = f"Filling in: {progress}"
    return f"{SOLVED_AT_POINTS} {progress} {remark} **Click a dot** to make it your portfolio."
