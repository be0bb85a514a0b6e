"""Held-out evidence for a view. It is worked out in the background, and read when it is there."""

import time
import uuid
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import streamlit as st

from engine import Portfolio
from engine.search import search_key
from engine.validation import Evidence, weigh_evidence
from study.held_out import build_procedure
from study.problems import build_problem
from study.view import View
from ui.session.held_out_job import HeldOutJob, HeldOutWatch, Sizes
from ui.session.markets import yearly_market
from ui.session.proof import poll_interval
from ui.session.searches import SEARCHES
from ui.session.state import viewer_id

# Up to here, with no mandate, all sizes take a moment, and moving β then needs no new work.
SMALL_MARKET = 50
# Estimating a fit cannot be interrupted, and beyond this it would keep other searches waiting.
MOST_ASSETS_UNASKED = 600


@dataclass(frozen=True)
class HeldOut:
    view: View
    watch: HeldOutWatch

    def evidence(self, sizes: Iterable[int]) -> Evidence:
        """As it stands, in the units on screen. The watch must be `ready`."""
        search, setting = self.watch.job.search, self.watch.setting
        yearly = weigh_evidence(search.returns, search.procedure, search.fits(), setting, sizes)
        return yearly.rescaled(self.view.units.years)

    def wait(self, seconds: float, viewer: str | None = None) -> None:
        """Until the work ends. Without a `viewer`, it is not carried on afterwards."""
        name, deadline = viewer or uuid.uuid4().hex, time.monotonic() + seconds
        while self.watch.needs_work and time.monotonic() < deadline:
            SEARCHES.watch_in_spare_time(name, self.watch)
            time.sleep(0.05)
        if viewer is None:
            SEARCHES.leave(name)

    def follow(self, draw: Callable[[], None]) -> None:
        """Have the work done, and call `draw` now and while it lasts.

        The page runs again when the first figures arrive, and when the work ends.
        """
        watch, polling = self.watch, False
        shown = watch.needs_work, watch.ready

        @st.fragment(run_every=poll_interval() if shown[0] else None)
        def part() -> None:
            # Not while the page itself is running: a rerun would swallow the click that started it.
            if polling and (watch.needs_work, watch.ready) != shown:
                st.rerun()
            SEARCHES.watch_in_spare_time(viewer_id(), watch)
            draw()

        part()
        polling = True


def held_out(view: View, size: int | None = None) -> HeldOut:
    """For one size, or for all. It starts no work. An `EngineError` says why there can be none."""
    choices, table = view.choices, view.table
    problem = build_problem(yearly_market(table, choices), choices)
    procedure, setting = build_procedure(table, choices, problem), problem.setting
    job = SEARCHES.shared(
        (table.digest, procedure, search_key(problem.given, setting)),
        lambda: HeldOutJob(table.returns, procedure, setting),
    )
    quick = table.n_assets <= SMALL_MARKET and not problem.given.mandate
    sizes: Sizes = () if size is None or quick else (size,)
    return HeldOut(view, HeldOutWatch(job, setting, sizes))


def size_of(view: View, portfolio: Portfolio) -> int:
    """A pinned asset takes a place even at a weight of zero."""
    return len({*portfolio.support.tolist(), *view.constraints.always})


def runs_unasked(view: View) -> bool:
    return view.table.n_assets <= MOST_ASSETS_UNASKED
