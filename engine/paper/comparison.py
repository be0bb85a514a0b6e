"""Algorithm 1 with and without its refinements, beside our own search, on one problem."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

import numpy as np

from ..common import EngineError, Floats, InfeasibleError, Ints, frozen
from ..market import Market
from ..problem import Constraints, Portfolio, Setting
from ..search import PathSearch, solve_with
from .run import PaperResult, paper_search
from .trace import Trace

CURVE_POINTS = 400
SHORT_SECONDS = 0.2

_Result = TypeVar("_Result")


@dataclass(frozen=True, eq=False)
class Convergence:
    """A search's two bounds after so many nodes. `upper` is infinite until a portfolio is found."""

    nodes: Ints
    lower: Floats
    upper: Floats


@dataclass(frozen=True, eq=False)
class Comparison:
    ours: Portfolio
    our_seconds: float
    with_rule: PaperResult
    without_rule: PaperResult
    warm: PaperResult | None  # None if what the warm start keeps is infeasible
    curves: tuple[Convergence, Convergence]  # with the rule, and without

    @property
    def node_reduction(self) -> float | None:
        return node_reduction(self.with_rule, self.without_rule)

    def error(self, portfolio: Portfolio) -> float:
        """Against the best that any of the four searches found."""
        results = (self.with_rule, self.without_rule, self.warm)
        best = min(self.ours.objective, *(r.portfolio.objective for r in results if r is not None))
        return relative_error(portfolio.objective, best)


def node_reduction(with_rule: PaperResult, without_rule: PaperResult) -> float | None:
    """The share of nodes that the pruning rule saves. It needs both searches to finish."""
    if with_rule.stop != "finished" or without_rule.stop != "finished":
        return None
    return 1 - with_rule.nodes / without_rule.nodes if with_rule.nodes else 0.0


def relative_error(objective: float, reference: float) -> float:
    """The paper's measure: how far an objective is above another, relative to that one."""
    share = (objective - reference) / (abs(reference) or abs(objective) or 1.0)
    return share if abs(share) > 1e-9 else 0.0


def strongest_assets(market: Market, constraints: Constraints, n_assets: int) -> Market:
    """A smaller market: the allowed assets whose own Sharpe ratios are furthest from zero."""
    allowed = constraints.universe(market)
    if allowed.size == 0:
        raise EngineError("No asset is left to search. Exclude fewer, or turn the screen off.")
    order = np.argsort(-np.abs(market.asset_sharpe[allowed]), kind="stable")
    chosen = np.sort(allowed[order[:n_assets]])
    return replace(
        market,
        names=tuple(market.names[i] for i in chosen),
        mean=frozen(market.mean[chosen]),
        covariance=frozen(market.covariance[np.ix_(chosen, chosen)]),
    )


def convergence(trace: Trace) -> Convergence:
    """At every step of a short search, and at evenly spaced ones of a long search."""
    nodes = np.unique(np.linspace(0, len(trace.steps), CURVE_POINTS).round().astype(np.int64))
    steps = [trace.steps[n - 1] for n in nodes[1:]]
    lower = [min(trace.root.lower, trace.root.upper), *(step.lower_bound for step in steps)]
    upper = [trace.root.upper, *(step.incumbent.upper for step in steps)]
    return Convergence(nodes, np.array(lower), np.array(upper))


def compare(
    market: Market, setting: Setting, drop_rate: float, node_limit: int, time_limit: float
) -> Comparison:
    """The limits apply to each of the four searches."""

    def paper(pruning: bool, drop_rate: float = 0.0) -> tuple[PaperResult, Convergence]:
        search = partial(
            paper_search,
            market,
            setting,
            drop_rate=drop_rate,
            pruning=pruning,
            node_limit=node_limit,
            time_limit=time_limit,
            trace=True,
        )
        result = _quickest(search, lambda result: result.seconds)
        assert result.trace is not None
        return replace(result, trace=None), convergence(result.trace)

    def exact() -> tuple[Portfolio, float]:
        search = PathSearch(market)
        return solve_with(search, setting, time_limit), search.path().seconds

    (with_rule, fast), (without_rule, slow) = paper(pruning=True), paper(pruning=False)
    try:
        warm = paper(pruning=True, drop_rate=drop_rate)[0]
    except InfeasibleError:
        warm = None
    ours, our_seconds = _quickest(exact, lambda answer: answer[1])
    return Comparison(ours, our_seconds, with_rule, without_rule, warm, (fast, slow))


def _quickest(run: Callable[[], _Result], seconds: Callable[[_Result], float]) -> _Result:
    """A short run's time is mostly whatever else the machine was doing, so try three."""
    first = run()
    return first if seconds(first) > SHORT_SECONDS else min(first, run(), run(), key=seconds)
