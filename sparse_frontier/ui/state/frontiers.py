"""Frontiers that are solved at points, as jobs of the shared worker."""

import time
from collections.abc import Sequence
from functools import partial

from sparse_frontier.engine import LeastRisk, Setting
from sparse_frontier.engine.analysis import FrontierSearch
from sparse_frontier.study.posing.frontiers import FrontierQuestion, frontier_questions
from sparse_frontier.study.posing.view import View
from sparse_frontier.ui.background.searches import FrontierJob, SearchWatch
from sparse_frontier.ui.background.worker import WORKER

TOPIC = "frontiers"
_ANY = Setting(LeastRisk())  # a frontier serves all its viewers alike


def frontier_job(view: View, question: FrontierQuestion) -> FrontierJob:
    """The job that traces it, shared with all who ask the same."""
    market = view.problem.market
    start = partial(FrontierSearch, market, *question)
    key = ("frontier", market.digest, *question)
    return WORKER.shared(key, lambda: FrontierJob(start), view.passing)


def frontier_jobs(view: View) -> list[FrontierJob]:
    """The view's own frontier, and the one with any number of holdings."""
    return [frontier_job(view, question) for question in frontier_questions(view)]


def frontier_watches(jobs: Sequence[FrontierJob]) -> list[SearchWatch]:
    """What keeps the jobs running."""
    return [SearchWatch(job, _ANY) for job in jobs]


def seconds_until_aged(jobs: Sequence[FrontierJob], age: float) -> float:
    """How long until the newest job is `age` seconds old, which is negative once it is."""
    return max(job.created for job in jobs) + age - time.monotonic()


def trace(jobs: Sequence[FrontierJob], seconds: float, viewer: str) -> None:
    """Have the jobs run, and wait for them until they are `seconds` old."""
    WORKER.wait_for(viewer, frontier_watches(jobs), TOPIC, seconds_until_aged(jobs, seconds))
