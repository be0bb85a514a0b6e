"""The rows of a comparison, and the resampling of a portfolio, as jobs for spare time."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from sparse_frontier.engine.comparison import (
    Outcome,
    Recipe,
    Resampling,
    Stability,
    Stepwise,
    Trial,
)
from sparse_frontier.engine.validation import N_RUNS
from sparse_frontier.study.evidence.comparison import Comparison, Lineup, weigh
from sparse_frontier.study.options import USUAL_RESAMPLES
from sparse_frontier.ui.background.worker import SLICE_SECONDS, SPARE_TIME, WORKER, Job

BUDGET_SECONDS = 12.0  # for one row, unasked
Result = TypeVar("Result")


class SteppedJob(Job, Generic[Result]):
    def __init__(self, work: Stepwise[Result], lineup: Lineup) -> None:
        super().__init__()
        self.work = work
        self._n_bytes = lineup.table.n_bytes + 32 * N_RUNS * lineup.table.n_assets**2

    @property
    def rough_bytes(self) -> int:
        return self._n_bytes

    @property
    def problem(self) -> str | None:
        return self.failure or (self.work.error.cause if self.work.error else None)

    def run_slice(self, watches: Sequence[Any], cancel: threading.Event, threads: int) -> None:
        self.work.run(SLICE_SECONDS / 2, cancel)


@dataclass(frozen=True)
class StepsWatch(Generic[Result]):
    job: SteppedJob[Result]
    priority: int = SPARE_TIME

    @property
    def needs_work(self) -> bool:
        return not self.job.work.done and self.job.failure is None


def trials(lineup: Lineup, effort: int = 1) -> dict[str, StepsWatch[Outcome]]:
    """For each row that can be tested. It starts no work. More `effort` starts afresh."""

    def watch(recipe: Recipe) -> StepsWatch[Outcome]:
        def make() -> SteppedJob[Outcome]:
            return SteppedJob(Trial(lineup.history, recipe, effort * BUDGET_SECONDS), lineup)

        return StepsWatch(WORKER.shared(("trial", lineup.table.digest, recipe, effort), make))

    return {row.name: watch(row.recipe) for row in lineup.rows if row.recipe is not None}


def as_it_stands(lineup: Lineup, watches: dict[str, StepsWatch[Outcome]]) -> Comparison:
    jobs = {name: watch.job for name, watch in watches.items()}
    outcomes = {name: found for name, job in jobs.items() if (found := job.work.result)}
    return weigh(lineup, outcomes, {name: job.problem for name, job in jobs.items() if job.problem})


def resampling(lineup: Lineup, outcome: Outcome) -> StepsWatch[Stability]:
    recipe, portfolio = outcome.recipe, outcome.portfolio
    assert portfolio is not None

    def make() -> SteppedJob[Stability]:
        work = Resampling(
            lineup.history, recipe, portfolio, 2 * USUAL_RESAMPLES, 2 * BUDGET_SECONDS
        )
        return SteppedJob(work, lineup)

    return StepsWatch(
        WORKER.shared(("resampling", lineup.table.digest, recipe, *portfolio.holdings), make)
    )
