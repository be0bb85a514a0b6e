"""`solve`: the portfolio for one setting."""

import argparse
import threading
import time
from collections.abc import Iterator
from dataclasses import asdict, dataclass

from sparse_frontier.commands.flags import Inputs, add_flags, read_problem
from sparse_frontier.commands.report import Report, frame_text, text_table, with_notes
from sparse_frontier.commands.search_options import add_method_options, uses_paper
from sparse_frontier.commands.searching import interruptible, stop_note, watched_search
from sparse_frontier.engine import EngineError, InfeasibleError, Portfolio, optimise, solve
from sparse_frontier.engine.analysis import Lifted
from sparse_frontier.engine.paper import paper_search
from sparse_frontier.engine.problem import SizePath
from sparse_frontier.engine.search import Search, kernels_for, open_search, search_key, solve_with
from sparse_frontier.study.money.advice import advise_orders
from sparse_frontier.study.money.orders import OrderList
from sparse_frontier.study.options import AssetOptions, GoalOptions, MandateOptions, OrderOptions
from sparse_frontier.study.posing.cash_rate import cash_rate_warning
from sparse_frontier.study.posing.problems import Problem
from sparse_frontier.study.posing.remedies import ATTEMPT_SECONDS
from sparse_frontier.study.posing.settling import Settled
from sparse_frontier.study.tables.mandate import limit_rows, sector_weights, trades, trades_table
from sparse_frontier.study.tables.orders import (
    cash_rows,
    change_table,
    orders_payload,
    trades_in_shares,
    wealth_payload,
)
from sparse_frontier.study.tables.portfolio import costs_table, volatility_on_rows
from sparse_frontier.study.text import share

# The most time that goes into pricing the restrictions, once the answer is known.
COST_SECONDS = 1.0


def add_options(parser: argparse.ArgumentParser) -> None:
    add_flags(parser, "setting", GoalOptions, needs_goal=True)
    add_flags(parser, "assets", AssetOptions)
    add_flags(parser, "mandate (weights in percent of wealth)", MandateOptions)
    add_flags(parser, "orders", OrderOptions)
    add_method_options(parser, pruning=True)


@dataclass(frozen=True)
class _Answer:
    portfolio: Portfolio
    seconds: float
    notes: tuple[str, ...] = ()
    lifted: tuple[Lifted, ...] = ()
    nodes: int | None = None  # that the paper's algorithm explored


def attempt(given: Inputs, args: argparse.Namespace) -> None:
    inputs = given.settled()
    problem = read_problem(inputs)
    best = solve(problem.market, problem.setting, problem.constraints, time_limit=ATTEMPT_SECONDS)
    advise_orders(best, inputs.wealth, given.choices)


def run(given: Inputs, args: argparse.Namespace) -> Report:
    inputs = given.settled()
    problem = read_problem(inputs)
    market, notes = problem.market, [*inputs.notes, *problem.market.notes]
    if removed := sorted(problem.constraints.never - problem.given.never):
        notes.append(f"The screen removed {', '.join(market.names[i] for i in removed)}.")
    answer = (_by_paper if uses_paper(args) else _exactly)(problem, args)
    portfolio, assets = answer.portfolio, inputs.choices.asset_table
    notes += [*portfolio.notes, *answer.notes]
    notes += filter(None, [cash_rate_warning(inputs.choices, portfolio, inputs.units)])
    advice = advise_orders(portfolio, inputs.wealth, given.choices)
    notes = [*advice.alerts, *notes, *advice.notes]
    payload: dict[str, object] = {
        "weights": portfolio.holdings,
        "cash": portfolio.cash,
        "objective": portfolio.objective,
        "lower_bound": portfolio.lower_bound,
        "proven": portfolio.proven,
        "volatility": portfolio.volatility,
        "volatility_on_rows": volatility_on_rows(inputs.table, inputs.choices, portfolio),
        "expected_return": portfolio.expected_return,
        "worst_case_return": portfolio.worst_case_return,
        "sharpe": portfolio.sharpe,
        "restrictions": [asdict(lifted) for lifted in answer.lifted],
        "limits": limit_rows(portfolio),
        "sectors": sector_weights(portfolio.holdings, assets),
        "trades": trades(portfolio.holdings, assets),
        "trading_cost": portfolio.trading_cost,
        "wealth": wealth_payload(inputs.wealth),
        **orders_payload(advice),
        "benchmark": inputs.choices.benchmark,
        "nodes": answer.nodes,
        "seconds": answer.seconds,
        "notes": notes,
    }
    text = "\n\n".join([_text(answer, inputs), *_orders_text(advice.orders, inputs)])
    return Report(payload, with_notes(text, notes))


def _orders_text(orders: OrderList | None, inputs: Settled) -> Iterator[str]:
    if orders is None:
        return
    yield frame_text(trades_in_shares(orders)) if orders.trades else "No orders."
    yield text_table(list(cash_rows(orders).items()), "<>")
    if inputs.wealth.values:
        yield frame_text(change_table(orders, inputs.choices.asset_table, inputs.units))


def _exactly(problem: Problem, args: argparse.Namespace) -> _Answer:
    setting = problem.setting

    def describe(path: SizePath) -> str:
        try:
            return f"gap {optimise(path, setting).gap:.2%}"
        except EngineError:
            return "no feasible portfolio yet"

    with watched_search(problem.kernels) as (status, cancel):
        search = open_search(problem.market, problem.constraints, setting)
        portfolio = solve_with(search, setting, args.time_limit, cancel, status.following(describe))
        seconds = search.path().seconds
        left = min(args.time_limit - seconds, COST_SECONDS)
        lifted = tuple(_lift_each(problem, search, portfolio, left, cancel))
    notes = () if portfolio.proven else (stop_note(cancel, seconds, args.time_limit),)
    return _Answer(portfolio, seconds, notes, lifted)


def _lift_each(
    problem: Problem,
    search: Search[SizePath],
    current: Portfolio,
    seconds: float,
    cancel: threading.Event,
) -> Iterator[Lifted]:
    """Prices the restrictions, which share `seconds` between them."""
    reliefs = problem.reliefs(search.path())
    for relief in reliefs:  # lifting the last limit of a mandate needs the other search
        kernels_for(relief.constraints, relief.setting)()
    deadline, own = time.monotonic() + seconds, search_key(problem.constraints, problem.setting)
    for done, relief in enumerate(reliefs):
        shared = search_key(relief.constraints, relief.setting) == own
        side = search if shared else open_search(problem.market, relief.constraints, relief.setting)
        turn = max(deadline - time.monotonic(), 0.0) / (len(reliefs) - done)
        try:
            best = optimise(side.run(turn, cancel, only=[relief.setting]), relief.setting)
        except InfeasibleError:
            continue
        yield relief.priced(best, current)


def _by_paper(problem: Problem, args: argparse.Namespace) -> _Answer:
    with interruptible() as cancel:
        result = paper_search(
            problem.market,
            problem.setting,
            problem.constraints,
            drop_rate=args.drop_rate,
            pruning=not args.no_pruning,
            time_limit=args.time_limit,
            cancel=cancel,
        )
    rule = ", without its pruning rule," if args.no_pruning else ""
    note = f"The paper's algorithm{rule} visited {result.nodes:,} nodes ({result.stop})."
    return _Answer(result.portfolio, result.seconds, (note,), nodes=result.nodes)


def _text(answer: _Answer, inputs: Settled) -> str:
    portfolio, units, assets = answer.portfolio, inputs.units, inputs.choices.asset_table
    per = units.per
    weights = [
        ("Asset", "Weight"),
        *((name, f"{100 * weight:.4g}%") for name, weight in portfolio.holdings.items()),
        ("(cash)", f"{round(100 * portfolio.cash, 6) + 0.0:.4g}%"),
    ]
    figures = [
        ("Holdings", str(len(portfolio.holdings))),
        (f"{units.risk} per {per}", f"{portfolio.volatility:.4g}%"),
        (f"Expected {units.gain} per {per}", f"{portfolio.expected_return:.4g}%"),
        (f"Lowest expected {units.gain} per {per}", f"{portfolio.worst_case_return:.4g}%"),
        (units.ratio, f"{portfolio.sharpe:.4g}"),
        ("Objective", f"{portfolio.objective:.8g}"),
        ("Lower bound", f"{portfolio.lower_bound:.8g}"),
    ]
    if (on_rows := volatility_on_rows(inputs.table, inputs.choices, portfolio)) is not None:
        figures.insert(2, (f"{units.risk} per {per}, on the rows", f"{on_rows:.4g}%"))
    verdict = (
        "Proven optimal" if portfolio.proven else f"Not proven: gap {100 * portfolio.gap:.2g}%"
    )
    parts = [text_table(weights, "<>"), text_table(figures, "<>")]
    parts.append(f"{verdict}, after {answer.seconds:.3f} s.")
    if portfolio.constraints.mandate and (sectors := sector_weights(portfolio.holdings, assets)):
        nets = ((name, share(net)) for name, net in sectors.items() if net)
        parts.append(text_table([("Sector", "Net weight"), *nets], "<>"))
    tables = trades_table(portfolio.holdings, assets), costs_table(answer.lifted, portfolio, units)
    return "\n\n".join([*parts, *(frame_text(table) for table in tables if len(table))])
