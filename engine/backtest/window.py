"""One rebalancing date. It is given the rows before that date and nothing else."""

import threading
import time
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..common import CovarianceError, Flags, Floats, InfeasibleError, Ints
from ..market import Market, never_changes
from ..paper import paper_search
from ..problem import Constraints, Portfolio, Setting, SizePath, optimise
from ..problem.mandate import LARGEST_WEIGHT
from ..search import open_search, search_key
from .history import Window
from .plan import Plan, Strategy


@dataclass(frozen=True, eq=False)
class Decision:
    """What a strategy buys. With no feasible portfolio, that is nothing new."""

    assets: Ints
    weights: Floats
    promised: float = 0.0  # the worst-case return above cash
    proven: bool = True
    feasible: bool = True


@dataclass(frozen=True, eq=False)
class WindowFit:
    """A strategy that skips this date has no decision."""

    decisions: dict[Strategy, Decision]
    eligible: Ints  # the assets with a return in every row of the window
    constant: tuple[int, ...] = ()  # assets left out because their returns never changed
    shrunk: bool = False  # the chosen covariance was singular
    cut_short: bool = False  # more time could change a decision


_INFEASIBLE = Decision(np.zeros(0, dtype=np.int64), np.zeros(0), feasible=False)


def fit_window(
    window: Window,
    names: Sequence[str],
    plan: Plan,
    seconds: float,
    cancel: threading.Event | None = None,
    held: Mapping[Strategy, Floats] | None = None,
) -> WindowFit:
    """Every strategy's portfolio, from as few searches as will do.

    `held` has the weights that each strategy trades from, once it has bought anything.
    """
    past = window.returns
    listed = np.isfinite(past).all(axis=0)
    still = listed & never_changes(past)
    moving, eligible = listed & ~still, np.flatnonzero(listed)
    columns, constant = np.flatnonzero(moving), tuple(np.flatnonzero(still).tolist())
    rows = past.take(columns, axis=1)
    market = _estimate(rows, [names[i] for i in columns.tolist()], plan)
    if market is None:
        dated = () if plan.rules.skip_empty else plan.strategies
        return WindowFit(dict.fromkeys(dated, _INFEASIBLE), eligible, constant)

    for warm_up in plan.kernels:
        warm_up()  # on a remote worker, before the clock starts
    base = plan.constraints.among(names, columns).with_betas(market.names, rows, window.market)
    # What is no longer eligible has to be sold, and that uses up no limit on trading.
    owned = {strategy: weights * listed for strategy, weights in (held or {}).items()}
    limits = {s: _trading_from(owned.get(s), base, names, moving) for s in plan.strategies}
    problems = _problems(
        rows, market, plan, {s: each for s, each in limits.items() if each is not None}
    )
    deadline, cut_short = time.perf_counter() + seconds, False
    decisions = {strategy: _INFEASIBLE for strategy, each in limits.items() if each is None}
    for done, (constraints, strategies) in enumerate(problems):
        share = max(deadline - time.perf_counter(), 0) / (len(problems) - done)
        settings = list(strategies.values())
        answers = _solve(market, constraints, settings, plan.drop_rate, share, cancel)
        for strategy, (decision, final) in zip(strategies, answers, strict=True):
            decisions[strategy] = replace(decision, assets=columns[decision.assets])
            cut_short |= not final
    return WindowFit(decisions, eligible, constant, market.covariance_replaced, cut_short)


def _estimate(past: Floats, names: Sequence[str], plan: Plan) -> Market | None:
    if past.size == 0:
        return None
    try:
        return plan.estimator.fit(past, names)
    except CovarianceError:
        return None


def _trading_from(
    held: Floats | None, base: Constraints, names: Sequence[str], moving: Flags
) -> Constraints | None:
    """`base` with these current weights, or None if no portfolio can be reached from them."""
    if held is None:
        return replace(base, mandate=base.mandate.from_cash())
    turnover, trades, left_out = base.mandate.max_turnover, base.mandate.max_trades, held[~moving]
    # What this window leaves out, since its returns never change, must be sold.
    turnover = None if turnover is None else turnover - float(np.abs(left_out).sum())
    trades = None if trades is None else trades - int(np.count_nonzero(left_out))
    if min(turnover or 0, trades or 0) < 0 or np.abs(held).max() > LARGEST_WEIGHT:
        return None
    current = {names[i]: float(held[i]) for i in np.flatnonzero(moving & (held != 0)).tolist()}
    mandate = replace(base.mandate, current=current, max_turnover=turnover, max_trades=trades)
    return replace(base, mandate=mandate)


def _problems(
    rows: Floats, market: Market, plan: Plan, limits: Mapping[Strategy, Constraints]
) -> list[tuple[Constraints, dict[Strategy, Setting]]]:
    """The strategies with this window's settings, gathered into those that one search answers."""
    problems: dict[Hashable, tuple[Constraints, dict[Strategy, Setting]]] = {}
    for strategy, base in limits.items():
        # Figures are derived at the plan's own size, so that all its strategies share them.
        like = replace(plan.setting, model=strategy.setting.model)
        own = strategy.derived.setting(rows, market, base, like)
        beta = own.beta if strategy.derived.beta else strategy.setting.beta
        setting = replace(strategy.setting, model=own.model, beta=beta)
        allowed = base
        if strategy.screen is not None:
            gamma = setting.model.gamma if strategy.derived.gamma else strategy.screen
            allowed = base.screened(market, gamma)
        if len(allowed.never) < market.n_assets or not plan.rules.skip_empty:
            problems.setdefault(search_key(allowed, setting), (allowed, {}))[1][strategy] = setting
    return list(problems.values())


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
        search = open_search(market, constraints, settings[0])
        path = search.run(seconds, cancel, only=settings, threads=1)
        exhausted = path.seconds < seconds  # rounding can keep a finished search from its proof
        for setting in settings:
            decision = _read_off(path, setting)
            yield decision, decision.proven or exhausted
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


def _read_off(path: SizePath, setting: Setting) -> Decision:
    try:
        return _decision(optimise(path, setting))
    except InfeasibleError as error:
        return replace(_INFEASIBLE, proven=error.proven)


def _decision(portfolio: Portfolio) -> Decision:
    promised = portfolio.excess_return - portfolio.distrusted_return
    held = portfolio.support
    return Decision(held, portfolio.weights[held], promised + 0.0, portfolio.proven)
