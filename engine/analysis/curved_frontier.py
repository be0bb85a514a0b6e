"""The frontier under a mandate. It curves, so it is solved at points, each by its own search."""

import math
import threading
import time
from collections.abc import Generator, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import numpy as np

from ..common import InfeasibleError, round_within
from ..market import Market
from ..problem import (
    Constraints,
    LeastRisk,
    MaxReturn,
    MaxSharpe,
    MinRisk,
    Model,
    Portfolio,
    Setting,
    SizePath,
    has_a_budget,
    optimise,
    with_goal,
)
from ..search import MandateSearch, Search, open_search

# The time that a point gets at first. Each further pass over the unproven ones doubles it.
FIRST_SECONDS = 0.25
LAST_RATIO_SECONDS = 4.0  # for the highest Sharpe ratio, if it is unproven when the points are done

_Steps = Generator[None, None, Portfolio | None]


@dataclass(frozen=True, eq=False)
class CurvedFrontier:
    """`points` are in order of their goals, and each is the best found for its own setting."""

    market: Market
    points: tuple[Portfolio, ...] = ()
    least_risk: Portfolio | None = None
    best_sharpe: Portfolio | None = None
    planned: int = 0  # the number of points that it will have tried

    @property
    def pieces(self) -> list[list[Portfolio]]:
        """Runs of points with the same assets on the same sides. Nothing is known between runs."""
        return [
            list(run) for _, run in groupby(self.points, lambda p: np.sign(p.weights).tobytes())
        ]

    def rescaled(self, factor: float) -> "CurvedFrontier":
        """The same frontier in a unit of time `factor` times as long."""
        market = self.market.rescaled(factor)
        least, best = (
            p and p.rescaled(market, factor) for p in (self.least_risk, self.best_sharpe)
        )
        points = tuple(point.rescaled(market, factor) for point in self.points)
        return CurvedFrontier(market, points, least, best, self.planned)


class FrontierSearch:
    """Traces a setting over its goal, up to a volatility of `edge`. It can be paused and watched.

    P2 is traced by its risk budget, and P1 by its target. Neighbouring points share δ and
    portfolios.
    """

    def __init__(
        self,
        market: Market,
        constraints: Constraints,
        setting: Setting,
        edge: float,
        n_points: int = 50,
    ) -> None:
        self._market, self._constraints, self._setting = market, constraints, setting
        self._edge, self._n_points = edge, n_points
        self._frontier = CurvedFrontier(market, planned=n_points)
        self._latest: MandateSearch | None = None
        self._ratio_search: Search[SizePath] | None = None
        self._cancel: threading.Event | None = None
        self._threads, self._background = 1, False
        self._steps = self._trace()
        self.done = False

    def path(self) -> CurvedFrontier:
        return self._frontier

    def prioritise(self, settings: Sequence[Setting]) -> None:
        """All points matter alike."""

    def run(
        self,
        time_limit: float | None = None,
        cancel: threading.Event | None = None,
        *,
        only: Sequence[Setting] = (),
        threads: int = 2,
        background: bool = False,
    ) -> CurvedFrontier:
        """Until every point is proven, or the time is up."""
        deadline = time.monotonic() + (math.inf if time_limit is None else time_limit)
        self._cancel, self._threads, self._background = cancel, threads, background
        while not (self.done or time.monotonic() >= deadline or (cancel and cancel.is_set())):
            try:
                next(self._steps)
            except StopIteration:
                self.done = True
        return self._frontier

    def _trace(self) -> Iterator[None]:
        like, seconds = self._setting.model, FIRST_SECONDS
        calmest = yield from self._end(with_goal(LeastRisk(), like))
        self._frontier = replace(self._frontier, least_risk=calmest)
        boldest = calmest and (
            yield from self._end(
                with_goal(MaxReturn(max(self._edge, 1.05 * calmest.volatility)), like)
            )
        )
        goals = self._goals(calmest, boldest) if calmest and boldest else []
        self._frontier = replace(self._frontier, planned=len(goals))
        settings = [replace(self._setting, model=goal) for goal in goals]
        found: dict[Setting, Portfolio | None] = dict.fromkeys(settings)
        unproven: dict[Setting, MandateSearch | None] = dict.fromkeys(settings)
        while unproven:
            for setting, search in list(unproven.items()):
                unproven[setting] = search = search or self._open(setting)
                found[setting] = yield from self._solve(search, setting, seconds)
                if search.done or search.path().decides(setting):
                    del unproven[setting]
                self._frontier = replace(self._frontier, points=tuple(filter(None, found.values())))
            yield from self._find_best_sharpe(seconds)
            seconds *= 2
        if settings:
            yield from self._find_best_sharpe(LAST_RATIO_SECONDS)

    def _goals(self, calmest: Portfolio, boldest: Portfolio) -> list[Model]:
        setting, like = self._setting, self._setting.model
        # With no β the two models have one frontier, and only P2 can reach below the cash rate.
        by_risk = isinstance(setting.model, MaxReturn) or (
            isinstance(setting.model, LeastRisk) and not setting.beta
        )
        low, high = calmest.volatility, boldest.volatility
        if not by_risk:
            low, high = (
                max(p.worst_case_return - self._market.risk_free, 0.0) for p in (calmest, boldest)
            )
        if high <= low * (1 + 1e-4):  # every goal has the same answer
            return [with_goal(MaxReturn(1.001 * low), like)] if by_risk and low > 0 else []
        # Return rises steeply from the least risk, so budgets are closer together there.
        ends = low + (high - low) * np.linspace(0, 1, self._n_points + 1) ** (1.5 if by_risk else 1)
        goals = [round_within((a + b) / 2, a, b, 3) for a, b in pairwise(ends.tolist())]
        return [with_goal((MaxReturn if by_risk else MinRisk)(goal), like) for goal in goals]

    def _find_best_sharpe(self, seconds: float) -> Iterator[None]:
        """The portfolio of the goal `MaxSharpe`, at the same γ and cap on holdings.

        Where the mandate does not say how much is invested there is none, and the best of the
        points stands in.
        """
        if not has_a_budget(self._constraints.mandate):
            gaining = [point for point in self._frontier.points if point.worst_case_sharpe > 0]
            best = max(gaining, key=lambda point: point.worst_case_sharpe, default=None)
            self._frontier = replace(self._frontier, best_sharpe=best)
            return
        goal = with_goal(MaxSharpe(), self._setting.model)
        setting = replace(self._setting, model=goal, beta=0.0)
        if self._ratio_search is None:
            self._ratio_search = open_search(self._market, self._constraints, setting)
        best = yield from self._solve(self._ratio_search, setting, seconds)
        self._frontier = replace(self._frontier, best_sharpe=best)

    def _end(self, model: Model) -> _Steps:
        """An extreme of the frontier, where holdings cost nothing."""
        setting = replace(self._setting, model=model, beta=0.0)
        search, seconds = self._open(setting), 2 * FIRST_SECONDS
        while (best := (yield from self._solve(search, setting, seconds))) is None:
            if search.done or search.path().decides(setting):
                break
        return best

    def _open(self, setting: Setting) -> MandateSearch:
        self._latest = MandateSearch(self._market, self._constraints, setting, after=self._latest)
        return self._latest

    def _solve(self, search: Search[SizePath], setting: Setting, seconds: float) -> _Steps:
        path = search.path()
        end = path.seconds + seconds
        while not (search.done or path.decides(setting) or path.seconds >= end):
            path = search.run(
                min(seconds, 2 * FIRST_SECONDS),
                self._cancel,
                only=[setting],
                threads=self._threads,
                background=self._background,
            )
            yield
        with suppress(InfeasibleError):
            return optimise(path, setting)
        return None
