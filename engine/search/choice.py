"""Which search answers a problem, and the two calls that run one to its end."""

import threading
from collections.abc import Hashable

from ..market import Market
from ..problem import UNCONSTRAINED, Constraints, Portfolio, Setting, SharpePath, SizePath
from .base import Search
from .sharpe import warm_up
from .sharpe.path_search import PathSearch


def open_search(market: Market, constraints: Constraints, setting: Setting) -> Search[SizePath]:
    """A new search that can answer `setting`, and every other with the same `search_key`."""
    return PathSearch(market, constraints)


def search_key(constraints: Constraints, setting: Setting) -> Hashable:
    """Equal for two problems on one market exactly when one search answers both."""
    return constraints


def compile_kernels(constraints: Constraints = UNCONSTRAINED) -> str | None:
    """Compile what a search under `constraints` needs. Returns a note if the cache was damaged."""
    return warm_up.compile_kernels()


def sharpe_path(
    market: Market,
    constraints: Constraints = UNCONSTRAINED,
    *,
    time_limit: float | None = None,
    cancel: threading.Event | None = None,
) -> SharpePath:
    """The best support of every size, from which `optimise` reads any setting.

    After `time_limit` seconds, or once `cancel` is set, it gives the best found, with bounds that
    still hold.

    >>> path = sharpe_path(market_from_moments([3, 4], [[100, 0], [0, 100]]), time_limit=10)
    >>> path.proven.tolist()
    [True, True, True]
    """
    return PathSearch(market, constraints).run(time_limit, cancel)


def solve(
    market: Market,
    setting: Setting,
    constraints: Constraints = UNCONSTRAINED,
    *,
    time_limit: float | None = None,
    cancel: threading.Event | None = None,
) -> Portfolio:
    """The portfolio for one setting, which is in the units of `market`.

    After `time_limit` seconds, or once `cancel` is set, it gives the best found: check `proven`.
    For many settings, `optimise` one `sharpe_path` instead.

    >>> market = market_from_moments([3, 4], [[100, 0], [0, 100]], ["A", "B"])
    >>> solve(market, Setting(MaxReturn(risk_budget=5), beta=1)).holdings
    {'B': 0.5}
    """
    return open_search(market, constraints, setting).solve(setting, time_limit, cancel)
