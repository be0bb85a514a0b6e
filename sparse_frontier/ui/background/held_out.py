"""The held-out test of one problem, as a job for the worker's spare time."""

import threading
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import takewhile

from sparse_frontier.engine import Setting
from sparse_frontier.engine.analysis import AS_CHOSEN
from sparse_frontier.engine.common import Floats
from sparse_frontier.engine.search import compile_in_background, search_key
from sparse_frontier.engine.validation import (
    N_RUNS,
    Evidence,
    FoldSearch,
    Pace,
    Procedure,
    take_steps,
    weigh_evidence,
)
from sparse_frontier.study.evidence.held_out import build_procedure
from sparse_frontier.study.posing.exposures import market_returns
from sparse_frontier.study.posing.problems import Problem
from sparse_frontier.study.posing.view import View
from sparse_frontier.ui.background.worker import SLICE_SECONDS, SPARE_TIME, WORKER, Job

# Up to here, in the paper's model, all sizes take a moment, and moving β then needs no new work.
SMALL_MARKET = 50
# Estimating a fit cannot be interrupted, and beyond this it would keep other searches waiting.
MOST_ASSETS_UNASKED = 600

Sizes = tuple[int, ...]  # none stands for all


class HeldOutJob(Job):
    """Its fits are estimated by the worker too, so that no page waits for them."""

    def __init__(
        self, returns: Floats, procedure: Procedure, setting: Setting, index: Floats | None = None
    ) -> None:
        super().__init__()
        self._problem = returns, procedure, setting, index
        self.search = FoldSearch(*self._problem)
        self._limits: dict[Sizes, float] = {}

    @property
    def rough_bytes(self) -> int:
        matrices = 2 * N_RUNS + 8 * self.search.open_searches
        return 8 * matrices * len(self.search.procedure.names) ** 2

    def budget_used(self, sizes: Sizes) -> float:
        left = self._limits.get(sizes, _budget_seconds(sizes)) - self.search.seconds_on(sizes)
        return min(max(1 - left / _budget_seconds(sizes), 0.0), 1.0)

    def extend(self, sizes: Sizes) -> None:
        self._limits[sizes] = self.search.seconds_on(sizes) + _budget_seconds(sizes)
        if self.failure is not None:
            self.search = FoldSearch(*self._problem)
            self._limits = {}
            self.failure = None

    def run_slice(
        self, watches: Sequence["HeldOutWatch"], cancel: threading.Event, threads: int
    ) -> None:
        """The slice goes to the sizes that have had the least time."""
        watch = min(watches, key=lambda watch: self.search.seconds_on(watch.sizes))
        pace = Pace(SLICE_SECONDS / N_RUNS, threads, background=True, cancel=cancel)
        steps = self.search.steps(watch.setting, watch.sizes, pace)
        take_steps(takewhile(lambda _: watch.needs_work, steps), SLICE_SECONDS, cancel)


def _budget_seconds(sizes: Sizes) -> float:
    """Of search that is given unasked, and for each "keep proving"."""
    return 6.0 if sizes else 20.0


@dataclass(frozen=True)
class HeldOutWatch:
    """A viewer's interest in the held-out figures of some sizes, in a unit of time of `years`."""

    job: HeldOutJob
    setting: Setting
    sizes: Sizes
    years: float = 1.0
    priority: int = SPARE_TIME

    @property
    def settled(self) -> bool:
        return self.job.search.settled(self.setting, self.sizes)

    @property
    def ready(self) -> bool:
        """Whether there are figures worth showing."""
        return self.job.search.has_begun(self.sizes) or self.settled

    @property
    def unfinished(self) -> bool:
        if self.job.failure is not None or self.settled:
            return False
        return self.job.budget_used(self.sizes) < 1 or not self.job.search.has_begun(self.sizes)

    @property
    def needs_work(self) -> bool:
        """Not for each stop that a slider passes, nor while the search is being compiled."""
        return not self.job.passing and self.unfinished and self.job.search.kernels.at_hand

    def evidence(self, sizes: Iterable[int], only_held: bool = False) -> Evidence:
        """As it stands. The watch must be `ready`."""
        search = self.job.search
        fits = search.fits()
        yearly = weigh_evidence(
            search.returns, search.procedure, fits, self.setting, sizes, only_held
        )
        return yearly.rescaled(self.years)


def held_out(view: View, size: int | None = None, problem: Problem | None = None) -> HeldOutWatch:
    """For one size or for all, of the view's own problem or another on its data.

    It starts no fit. An `EngineError` says why there can be none.
    """
    table, problem = view.table, problem or view.problem
    procedure = build_procedure(table, problem, view.choices)
    setting = problem.setting
    counts = None if problem.derived == AS_CHOSEN else setting.max_assets  # suggestions follow it
    job = WORKER.shared(
        (table.digest, procedure, search_key(problem.given, setting), counts),
        lambda: HeldOutJob(table.returns, procedure, setting, market_returns(table)),
        view.passing,
    )
    compile_in_background(job.search.kernels)
    quick = table.n_assets <= SMALL_MARKET and not view.per_goal
    return HeldOutWatch(job, setting, () if size is None or quick else (size,), view.units.years)
