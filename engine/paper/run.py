"""Algorithm 1 with its warm start and limits, and what may be claimed of its answer."""

import math
import threading
import time
from dataclasses import dataclass, replace
from typing import Literal

from ..common import EngineError, InfeasibleError, Ints
from ..market import Market
from ..problem import UNCONSTRAINED, Constraints, Portfolio, Setting, portfolio_on
from ..search import solve
from .algorithm import BranchAndBound
from .asset_ranking import warm_start
from .theorems import restriction
from .trace import Step, Trace

# A best-first queue grows without end on a hard problem. This many nodes take about a gigabyte.
MOST_QUEUED = 1_500_000

Stop = Literal["finished", "node limit", "time limit", "memory limit", "cancelled"]


@dataclass(frozen=True, eq=False)
class PaperResult:
    """The portfolio's lower bound holds for the whole problem, removed assets included."""

    portfolio: Portfolio
    stop: Stop
    nodes: int  # explored
    removed: Ints  # by the warm start
    seconds: float
    trace: Trace | None


def paper_search(
    market: Market,
    setting: Setting,
    constraints: Constraints = UNCONSTRAINED,
    *,
    drop_rate: float = 0.0,
    pruning: bool = True,
    node_limit: int | None = None,
    time_limit: float | None = None,
    cancel: threading.Event | None = None,
    trace: bool = False,
) -> PaperResult:
    """Solve one setting as the paper does. `drop_rate` is the share that its warm start removes."""
    if phrase := restriction(market, setting, constraints):
        raise EngineError(
            f"The paper's algorithm does not handle {phrase}. Lift that, or use the exact method."
        )
    if time_limit is not None and not time_limit >= 0:
        raise EngineError("The time limit must be zero or more seconds.")
    start = time.perf_counter()
    universe = constraints.universe(market)
    kept, removed = universe, universe[:0]
    if drop_rate != 0:
        ranking = warm_start(market, setting, constraints)
        kept, removed = ranking.kept(drop_rate), ranking.removed(drop_rate)
    search = BranchAndBound(market, setting, universe, kept, pruning)
    _require_feasible(search, market, setting, constraints)

    steps: list[Step] = []
    deadline = math.inf if time_limit is None else start + time_limit
    while (stop := _reason_to_stop(search, node_limit, deadline, cancel)) is None:
        branching = search.explore()
        if trace:
            steps.append(Step(branching, search.lower_bound, search.incumbent))

    portfolio = _best_portfolio(search, market, setting, removed)
    record = Trace(search.root, tuple(steps), stop == "finished") if trace else None
    seconds = time.perf_counter() - start
    return PaperResult(portfolio, stop, search.explored, removed, seconds, record)


def _reason_to_stop(
    search: BranchAndBound, node_limit: int | None, deadline: float, cancel: threading.Event | None
) -> Stop | None:
    if search.finished:
        return "finished"
    if cancel is not None and cancel.is_set():
        return "cancelled"
    if node_limit is not None and search.explored >= node_limit:
        return "node limit"
    if len(search.queue) > MOST_QUEUED:
        return "memory limit"
    return "time limit" if time.perf_counter() >= deadline else None


def _require_feasible(
    search: BranchAndBound, market: Market, setting: Setting, constraints: Constraints
) -> None:
    if math.isinf(search.root.lower):
        # Not even every asset together will do. Without any search, `solve` raises the reason.
        solve(market, setting, constraints, time_limit=0)
    if math.isinf(search.relax(search.root.candidates)[0]):
        raise InfeasibleError(
            "The assets that the warm start keeps cannot reach the target at this γ (gamma). "
            "Lower the drop rate."
        )


def _best_portfolio(
    search: BranchAndBound, market: Market, setting: Setting, removed: Ints
) -> Portfolio:
    objective, support = _best_support(search, setting.beta)
    bound = search.lower_bound
    if removed.size:
        # A portfolio with a removed asset does no better than all assets for the price of one.
        bound = min(bound, search.root.lower + setting.beta)
    portfolio = portfolio_on(market, setting, support, bound, proven=bound >= objective)
    if portfolio.proven or removed.size == 0:
        return portfolio
    note = (
        f"The warm start removed {removed.size} of the assets for good, so a better portfolio "
        "may exist. A drop rate of 0 searches them all."
    )
    return replace(portfolio, notes=(*portfolio.notes, note))


def _best_support(search: BranchAndBound, beta: float) -> tuple[float, Ints]:
    if search.finished:
        return search.incumbent.upper, search.incumbent.held
    # The paper counts a portfolio only when its node leaves the queue. A stopped search may as
    # well use those still in it, or every kept asset, which is always feasible.
    best = min([search.incumbent, *search.queue], key=lambda node: node.upper)
    kept = search.root.candidates
    everything = search.relax(kept)[0] + beta * kept.size
    return (everything, kept) if everything < best.upper else (best.upper, best.held)
