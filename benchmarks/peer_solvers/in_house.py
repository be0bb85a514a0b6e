"""Our search, and our NumPy version of the paper's Algorithm 1."""

import time

from sparse_frontier.engine import Market, optimise
from sparse_frontier.engine.paper import paper_search
from sparse_frontier.engine.search import PathSearch

from .cases import Case
from .outcome import Outcome


def ours(market: Market, case: Case, cap: float, threads: int) -> Outcome:
    start = time.perf_counter()
    path = PathSearch(market).run(cap, only=[case.setting], threads=threads)
    portfolio = optimise(path, case.setting)
    seconds = time.perf_counter() - start
    return Outcome(seconds, [portfolio.support.tolist()], None if portfolio.proven else "timeout")


def our_path(market: Market, _: Case, cap: float, threads: int) -> Outcome:
    start = time.perf_counter()
    path = PathSearch(market).run(cap, threads=threads)
    seconds = time.perf_counter() - start
    supports = [support.tolist() for support in path.supports]
    return Outcome(seconds, supports, None if path.proven.all() else "timeout")


def paper(market: Market, case: Case, cap: float, _: int) -> Outcome:
    return _algorithm_1(market, case, cap, 0.0)


def warm_paper(market: Market, case: Case, cap: float, _: int) -> Outcome:
    return _algorithm_1(market, case, cap, case.drop_rate)


def _algorithm_1(market: Market, case: Case, cap: float, drop_rate: float) -> Outcome:
    result = paper_search(market, case.setting, drop_rate=drop_rate, time_limit=cap)
    stopped = {"finished": None, "time limit": "timeout"}.get(result.stop, result.stop)
    return Outcome(result.seconds, [result.portfolio.support.tolist()], stopped, drop_rate == 0)
