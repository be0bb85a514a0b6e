"""Which search answers a problem, and the two calls that run one to its end."""

import threading
from collections.abc import Callable, Hashable

from ..common import (
    EngineError,
    InfeasibleError,
    require_type,
    warn_of_units,
    whole_number,
    wrong_type,
)
from ..market import Market
from ..problem import (
    ANY_RISK,
    UNCONSTRAINED,
    Constraints,
    LeastRisk,
    MandatePath,
    MaxReturn,
    MaxSharpe,
    Portfolio,
    Setting,
    SharpePath,
    SizePath,
    doubts_about_goal,
    doubts_about_mandate,
    optimise,
    require_a_budget,
    require_setting,
)
from .base import Search
from .compiler import WarmUp
from .conflict import explain_infeasible
from .diagonal_ratio import DiagonalRatioSearch
from .mandate import warm_up as mandate_warm_up
from .mandate.mandate_search import MandateSearch
from .sharpe import warm_up as sharpe_warm_up
from .sharpe.path_search import PathSearch

SECONDS_TO_EXPLAIN = 5.0


def open_search(market: Market, constraints: Constraints, setting: Setting) -> Search[SizePath]:
    """A new search that can answer `setting`, and every other with the same `search_key`."""
    constraints = constraints.by_position(market.names)
    if isinstance(setting.model, MaxSharpe):
        require_a_budget(constraints)
        if setting.model.has_two_norms:
            return DiagonalRatioSearch(market, constraints, setting)
    if depends_on_goal(constraints, setting):
        return MandateSearch(market, constraints, setting)
    return PathSearch(market, constraints)


def search_key(constraints: Constraints, setting: Setting) -> Hashable:
    """Equal for two problems on one market exactly when one search answers both."""
    if depends_on_goal(constraints, setting):
        model = ANY_RISK if isinstance(setting.model, LeastRisk) else setting.model
        return constraints, model, setting.min_assets
    return constraints


def depends_on_goal(constraints: Constraints, setting: Setting | None = None) -> bool:
    """Whether the best assets depend on the goal and on γ, so that no Sharpe path gives them."""
    if setting is None or constraints.mandate:
        return bool(constraints.mandate)
    model = setting.model
    return isinstance(model, LeastRisk | MaxSharpe) or model.uncertainty != "covariance"


def kernels_for(constraints: Constraints = UNCONSTRAINED, setting: Setting | None = None) -> WarmUp:
    """The compiler of what a problem's search needs."""
    search = mandate_warm_up if depends_on_goal(constraints, setting) else sharpe_warm_up
    return search.compile_kernels


def compile_in_background(first: WarmUp) -> None:
    """Start on whichever searches were never compiled, with priority for the `first`."""
    first.begin(niceness=5)
    for search in (sharpe_warm_up, mandate_warm_up):
        search.compile_kernels.begin(niceness=15)


def sharpe_path(
    market: Market,
    constraints: Constraints = UNCONSTRAINED,
    *,
    time_limit: float | None = None,
    cancel: threading.Event | None = None,
) -> SharpePath:
    """The best support of every size, from which `optimise` reads any setting.

    Args:
        market: From `estimate_market` or `market_from_moments`.
        constraints: Long-only and pins, but no mandate.
        time_limit: In seconds. None searches until every size is proven.
        cancel: An event that stops the search when it is set.

    Returns:
        A `SharpePath`. After a stop it has the best found, with bounds that still hold.

    >>> path = sharpe_path(market_from_moments([3, 4], [[100, 0], [0, 100]]), time_limit=10)
    >>> path.proven.tolist()
    [True, True, True]
    """
    _require_types(market, constraints, cancel)
    if constraints.mandate:
        raise EngineError(
            "Under a mandate the best assets depend on the goal, so no one path of Sharpe ratios "
            "answers every setting. Call `solve` for each."
        )
    return PathSearch(market, constraints.by_position(market.names)).run(time_limit, cancel)


def solve(
    market: Market,
    setting: Setting,
    constraints: Constraints = UNCONSTRAINED,
    *,
    time_limit: float | None = None,
    cancel: threading.Event | None = None,
    threads: int = 2,
) -> Portfolio:
    """The best portfolio for one setting.

    For many settings and no mandate, `optimise` one `sharpe_path` instead. A `UnitsWarning` says so
    if a goal or a limit looks to be in another unit.

    Args:
        market: From `estimate_market` or `market_from_moments`.
        setting: The goal, β and limits on holdings, in percent per unit of the market's time.
        constraints: Long-only, pins and a mandate, whose weights are fractions of wealth.
        time_limit: In seconds. None searches until the answer is proven.
        cancel: An event that stops the search when it is set.
        threads: The most that the search may use. With 1, it runs on the caller's own.

    Returns:
        A `Portfolio`. After a stop it is the best found, so check `proven`. Raises
        `InfeasibleError` if there is none.

    >>> market = market_from_moments([3, 4], [[100, 0], [0, 100]], ["A", "B"])
    >>> solve(market, Setting(MaxReturn(risk_budget=5), beta=1)).holdings
    {'B': 0.5}
    """
    _require_types(market, constraints, cancel)
    require_setting(setting)
    threads = whole_number(threads, "threads")
    if threads < 1:
        raise EngineError(f"The number of threads must be at least 1, not {threads}.")
    warn_of_units(lambda: doubts_about_goal(market, setting, constraints))
    warn_of_units(lambda: doubts_about_mandate(market, constraints))
    search = open_search(market, constraints, setting)
    return solve_with(search, setting, time_limit, cancel, threads=threads)


def _require_types(market: object, constraints: object, cancel: object) -> None:
    require_type(market, Market, "market", "a Market, from estimate_market or market_from_moments")
    wanted = "Constraints, such as Constraints(long_only=True, mandate=Mandate(...))"
    require_type(constraints, Constraints, "constraints", wanted)
    if cancel is not None and not hasattr(cancel, "is_set"):
        raise wrong_type(cancel, "cancel", "a threading.Event, or None")


def solve_with(
    search: Search[SizePath],
    setting: Setting,
    time_limit: float | None = None,
    cancel: threading.Event | None = None,
    progress: Callable[[SizePath], None] | None = None,
    threads: int = 2,
) -> Portfolio:
    """Searches only the sizes that can win. With no portfolio, the time left goes into why."""
    before = search.path().seconds
    path = search.run(time_limit, cancel, only=[setting], threads=threads, progress=progress)
    try:
        return optimise(path, setting)
    except InfeasibleError as error:
        left = SECONDS_TO_EXPLAIN
        if time_limit is not None:
            left = min(max(time_limit - (path.seconds - before), 0), left)
        if isinstance(path, MandatePath) and path.is_impossible(setting):
            raise explain_infeasible(path.market, path.constraints, setting, left, cancel) from None
        if isinstance(path, MandatePath) or error.gamma_limit is None:
            raise
    best_sharpe = Setting(MaxReturn(1.0), max_assets=setting.max_assets)  # the exact limit of γ
    return optimise(search.run(left / 2, cancel, only=[best_sharpe], threads=threads), setting)
