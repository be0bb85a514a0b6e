"""One rebalancing date. It is given the rows before that date and nothing else."""

import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints
from ..constraints import Constraints
from ..covariance import SHRUNK, never_changes
from ..errors import CovarianceError, InfeasibleError
from ..market import Market, estimate_market
from ..models import Setting
from ..paper_search import paper_search
from ..path import SharpePath
from ..portfolio import Portfolio, optimise
from ..search import PathSearch, compile_kernels
from .plan import Plan, Strategy


@dataclass(frozen=True, eq=False)
class Decision:
    """What a strategy buys. With no feasible portfolio, that is nothing."""

    assets: Ints
    weights: Floats
    promised: float = 0.0  # the worst-case return above cash
    proven: bool = True
    feasible: bool = True


@dataclass(frozen=True, eq=False)
class WindowFit:
    """A strategy that skips this date has no decision."""

    decisions: dict[Strategy, Decision]
    constant: tuple[int, ...] = ()  # assets left out because their returns never changed
    shrunk: bool = False  # the chosen covariance was singular
    cut_short: bool = False  # more time could change a decision


_INFEASIBLE = Decision(np.zeros(0, dtype=np.int64), np.zeros(0), feasible=False)


def fit_window(
    past: Floats, plan: Plan, seconds: float, cancel: threading.Event | None = None
) -> WindowFit:
    """Every strategy's portfolio, from one search for each distinct set of allowed assets."""
    moving = ~never_changes(past)
    columns, constant = np.flatnonzero(moving), tuple(np.flatnonzero(~moving).tolist())
    market = _estimate(past[:, columns], plan)
    if market is None:
        dated = () if plan.rules.skip_empty else plan.strategies
        return WindowFit(dict.fromkeys(dated, _INFEASIBLE), constant)

    compile_kernels()  # on a remote worker, before the clock starts
    universes, deadline = _universes(market, plan, columns), time.perf_counter() + seconds
    decisions, cut_short = {}, False
    for done, (constraints, strategies) in enumerate(universes.items()):
        share = max(deadline - time.perf_counter(), 0) / (len(universes) - done)
        settings = [strategy.setting for strategy in strategies]
        answers = _solve(market, constraints, settings, plan.drop_rate, share, cancel)
        for strategy, (decision, final) in zip(strategies, answers, strict=True):
            decisions[strategy] = replace(decision, assets=columns[decision.assets])
            cut_short |= not final
    shrunk = any(SHRUNK in note for note in market.notes)
    return WindowFit(decisions, constant, shrunk, cut_short)


def _estimate(past: Floats, plan: Plan) -> Market | None:
    if past.size == 0:
        return None
    try:
        return estimate_market(
            past,
            risk_free=plan.risk_free,
            periods_per_unit=plan.periods_per_year,
            covariance=plan.covariance,
        )
    except CovarianceError:
        return None


def _universes(market: Market, plan: Plan, columns: Ints) -> dict[Constraints, list[Strategy]]:
    def among_columns(assets: frozenset[int]) -> frozenset[int]:
        return frozenset(i for i, column in enumerate(columns.tolist()) if column in assets)

    given = plan.constraints
    base = Constraints(given.long_only, among_columns(given.always), among_columns(given.never))
    universes = defaultdict(list)
    for strategy in plan.strategies:
        allowed = base if strategy.screen is None else base.screened(market, strategy.screen)
        if len(allowed.never) < market.n_assets or not plan.rules.skip_empty:
            universes[allowed].append(strategy)
    return universes


def _solve(
    market: Market,
    constraints: Constraints,
    settings: list[Setting],
    drop_rate: float | None,
    seconds: float,
    cancel: threading.Event | None,
) -> Iterator[tuple[Decision, bool]]:
    """Each setting's decision, and whether it is final: more time would not change it."""
    if drop_rate is None:
        path = PathSearch(market, constraints).run(seconds, cancel, only=settings, threads=1)
        for setting in settings:
            decision = _read_off(path, setting)
            yield decision, decision.proven
        return
    for setting in settings:
        try:
            result = paper_search(
                market,
                setting,
                constraints,
                drop_rate=drop_rate if setting.beta > 0 else 0.0,  # "all assets" keeps them all
                time_limit=seconds / len(settings),
                cancel=cancel,
            )
        except InfeasibleError:
            yield replace(_INFEASIBLE, proven=drop_rate == 0), True
        else:
            yield _decision(result.portfolio), result.stop != "time limit"


def _read_off(path: SharpePath, setting: Setting) -> Decision:
    try:
        return _decision(optimise(path, setting))
    except InfeasibleError as error:
        return replace(_INFEASIBLE, proven=error.proven)


def _decision(portfolio: Portfolio) -> Decision:
    promised = (portfolio.sharpe - portfolio.setting.model.gamma) * portfolio.volatility
    held = portfolio.support
    return Decision(held, portfolio.weights[held], promised + 0.0, portfolio.proven)
