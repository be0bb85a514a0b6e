"""What the background searches know of this tab's problem."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

import streamlit as st

from engine.problem import MandatePath
from engine.search import kernels_for
from study.view import View, read_view
from ui.background.held_out import SMALL_MARKET
from ui.background.page_queue import PAGE_QUEUE
from ui.background.searches import SearchJob, SearchWatch, search_job
from ui.background.worker import WORKER
from ui.state.drag import is_dragging
from ui.state.posing import Posed, search_is_ready
from ui.state.shared import quick_pick, why_impossible
from ui.state.tab import viewer_id

FIRST_ANSWER_SECONDS = 1.0  # that a page waits for a new search, before it shows the best so far


@dataclass(frozen=True)
class Answer:
    """The first watch is the page's own. There are none while the search is being compiled."""

    view: View
    watches: tuple[SearchWatch, ...] = ()
    running: tuple[bool, ...] = ()  # read before the paths, so that no search can end unnoticed


def answer(posed: Posed) -> Answer:
    problem, passing = posed.problem, is_dragging()
    if not search_is_ready(problem.kernels):
        path = quick_pick(problem.market, problem.constraints)
        return Answer(read_view(posed.settled, problem, path))
    job = search_job(problem.market, problem.constraints, problem.setting, passing)
    watches = (SearchWatch(job, problem.setting),)
    running = _start(watches)
    view = replace(read_view(posed.settled, problem, job.path()), passing=passing)
    if isinstance(view.path, MandatePath) and view.path.is_impossible(view.setting) and not passing:
        setting = replace(view.setting, beta=0.0)
        view = replace(view, infeasible=why_impossible(view.market, view.constraints, setting))
    return Answer(view, watches, running)


def with_costs(found: Answer) -> Answer:
    """With the cost of each restriction, from a search of the problem that is left without it."""
    view, current = found.view, found.view.portfolio
    # Lifting a restriction can need the other search.
    if not (current and current.holdings and found.watches and kernels_for().at_hand):
        return found
    job, market, years = found.watches[0].job, view.problem.market, view.units.years
    if extras_wait(view) or (view.passing and (view.per_goal or job.passing)):
        return found
    sides = {
        each: SearchWatch(
            search_job(market, each.constraints, each.setting, view.passing), each.setting, True
        )
        for each in view.problem.reliefs(job.path())
    }
    watches = (*found.watches, *sides.values())
    running = (*found.running, *_start(watches)[1:])
    lifted = tuple(
        relief.priced(best.rescaled(view.market, years), current)
        for relief, watch in sides.items()
        if (best := watch.job.best(watch.setting)) is not None
    )
    return Answer(replace(view, lifted=lifted), watches, running)


def _start(watches: Sequence[SearchWatch]) -> tuple[bool, ...]:
    """Have the searches run, and give new ones a moment, in which small markets finish."""
    renew(watches)
    for watch in watches:
        while watch.needs_work and time.monotonic() < watch.job.created + _patience(watch):
            PAGE_QUEUE.give_way()
            time.sleep(0.01)
    return still_running(watches)


def _patience(watch: SearchWatch) -> float:
    """Under a mandate every move of a slider is a new search, so a known answer waits less."""
    job = watch.job
    hurried = job.passing or WORKER.crowded
    if isinstance(job.path(), MandatePath):
        hurried = hurried or watch.side or not job.needs_search(watch.setting)
    return FIRST_ANSWER_SECONDS / (4 if hurried else 1)


def renew(watches: Sequence[SearchWatch]) -> None:
    WORKER.watch(viewer_id(), () if _stopped(watches) else watches)


def still_running(watches: Sequence[SearchWatch]) -> tuple[bool, ...]:
    return tuple(watch.needs_work and not _stopped(watches) for watch in watches)


def stop(job: SearchJob) -> None:
    """Stopping is personal: the search goes on for anybody else who is watching it."""
    st.session_state["stopped"] = job


def _stopped(watches: Sequence[SearchWatch]) -> bool:
    return st.session_state.get("stopped") is watches[0].job


def resume(watches: Sequence[SearchWatch]) -> None:
    st.session_state.pop("stopped", None)
    for watch in watches:
        watch.job.extend()


def extras_wait(view: View) -> bool:
    """Whether the held-out figure and the costs of restrictions are worked out only on request.

    Under a mandate they are a dozen new searches for each move of T or γ.
    """
    costly = view.per_goal or view.table.n_assets > SMALL_MARKET
    return costly and WORKER.crowded and not st.session_state.get("extras asked for")


def ask_for_extras() -> None:
    st.session_state["extras asked for"] = True
