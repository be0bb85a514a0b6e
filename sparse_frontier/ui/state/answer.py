"""What the background searches know of this tab's problem."""

import time
import uuid
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import streamlit as st

from sparse_frontier.engine.analysis import Relief
from sparse_frontier.engine.problem import MandatePath
from sparse_frontier.engine.search import kernels_for
from sparse_frontier.study.posing.posing import Posed
from sparse_frontier.study.posing.settling import Settled
from sparse_frontier.study.posing.view import View, read_view
from sparse_frontier.ui.background.held_out import SMALL_MARKET
from sparse_frontier.ui.background.page_queue import PAGE_QUEUE
from sparse_frontier.ui.background.searches import SearchJob, SearchWatch, search_job
from sparse_frontier.ui.background.worker import WORKER
from sparse_frontier.ui.state.drag import is_dragging
from sparse_frontier.ui.state.posing import search_is_ready
from sparse_frontier.ui.state.shared import quick_pick, why_impossible
from sparse_frontier.ui.state.tab import viewer_id

FIRST_ANSWER_SECONDS = 1.0  # that a page waits for a new search, before it shows the best so far
SETTLING_SECONDS = 20.0  # that a download waits for the searches behind the page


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
    if not (found.watches and _has_costs(found.view, found.watches[0].job)):
        return found
    sides = _side_watches(found.view, found.watches[0].job)
    watches = (*found.watches, *sides.values())
    running = (*found.running, *_start(watches)[1:])
    return Answer(_priced(found.view, sides), watches, running)


def _has_costs(view: View, job: SearchJob) -> bool:
    # Lifting a restriction can need the other search.
    if not (view.portfolio and view.portfolio.holdings and kernels_for().at_hand):
        return False
    return not (extras_wait(view) or (view.passing and (view.per_goal or job.passing)))


def _side_watches(view: View, job: SearchJob) -> dict[Relief, SearchWatch]:
    market = view.problem.market
    return {
        each: SearchWatch(
            search_job(market, each.constraints, each.setting, view.passing), each.setting, True
        )
        for each in view.problem.reliefs(job.path())
    }


def _priced(view: View, sides: Mapping[Relief, SearchWatch]) -> View:
    lifted = tuple(
        relief.priced(best.rescaled(view.market, view.units.years), view.portfolio)
        for relief, watch in sides.items()
        if view.portfolio and (best := watch.job.best(watch.setting)) is not None
    )
    return replace(view, lifted=lifted)


def view_on_demand(view: View) -> Callable[[], View]:
    """The view that the page will settle on, for a file that is built after a click.

    The click belongs to one run of the page. While the file is built, the searches go on and the
    page runs again, so that run's view would be out of date by the time that the file arrives.
    """
    problem = view.problem
    if not problem.kernels.at_hand:
        return lambda: view
    job = search_job(problem.market, problem.constraints, problem.setting, view.passing)
    own = SearchWatch(job, problem.setting, side=True)
    shown = _side_watches(view, job) if _has_costs(view, job) else None
    patience = 0.0 if _stopped([own]) else SETTLING_SECONDS

    def latest() -> View:
        _wait_for([own], patience)
        settled = Settled(view.table, view.choices, view.notes, view.wealth)
        fresh = read_view(settled, problem, job.path())
        if shown is None or fresh.portfolio is None:
            return fresh if fresh.portfolio else view
        sides = {each: shown.get(each, new) for each, new in _side_watches(fresh, job).items()}
        _wait_for(list(sides.values()), patience)
        return _priced(read_view(settled, problem, job.path()), sides)

    return latest


def _wait_for(watches: Sequence[SearchWatch], seconds: float) -> None:
    if seconds:
        WORKER.wait_for(viewer := uuid.uuid4().hex, watches, "download", seconds)
        WORKER.leave(viewer)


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
