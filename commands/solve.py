"""`solve`: the portfolio for one setting."""

import argparse
import threading
import time
from collections.abc import Iterator
from dataclasses import asdict, dataclass

from engine import Constraints, EngineError, Market, Portfolio, Setting, SharpePath, optimise, solve
from engine.paper_search import paper_search
from engine.restrictions import (
    Lifted,
    lift_constraint,
    lift_limits,
    same_size,
    without_each_constraint,
    without_each_limit,
)
from engine.search import PathSearch

from .data_options import load_table
from .market_options import add_constraint_options, build_constraints, build_market
from .report import Report, text_table, with_notes
from .searching import interruptible, stop_note, watched_search
from .setting_options import add_method_options, add_setting_options, build_setting, uses_paper

# The most time that goes into pricing the restrictions, once the answer is known.
COST_SECONDS = 1.0


def add_options(parser: argparse.ArgumentParser) -> None:
    add_setting_options(parser)
    add_constraint_options(parser)
    add_method_options(parser)


@dataclass(frozen=True)
class _Answer:
    portfolio: Portfolio
    seconds: float
    notes: tuple[str, ...] = ()
    lifted: tuple[Lifted, ...] = ()


def run(args: argparse.Namespace) -> Report:
    setting, table = build_setting(args), load_table(args)
    market = build_market(table, args)
    given, notes = build_constraints(market.names, args), [*table.notes, *market.notes]
    constraints = given.screened(market, args.gamma) if args.screen else given
    if removed := [market.names[i] for i in sorted(constraints.never - given.never)]:
        notes.append(f"The screen removed {', '.join(removed)}.")
    answer = (_by_paper if uses_paper(args) else _exactly)(market, setting, constraints, args)
    portfolio = answer.portfolio
    notes += [*portfolio.notes, *answer.notes]
    payload: dict[str, object] = {
        "weights": portfolio.holdings,
        "cash": portfolio.cash,
        "objective": portfolio.objective,
        "lower_bound": portfolio.lower_bound,
        "proven": portfolio.proven,
        "volatility": portfolio.volatility,
        "expected_return": portfolio.expected_return,
        "worst_case_return": portfolio.worst_case_return,
        "sharpe": portfolio.sharpe,
        "restrictions": [asdict(lifted) for lifted in answer.lifted],
        "seconds": answer.seconds,
        "notes": notes,
    }
    return Report(payload, with_notes(_text(answer, args.per), notes))


def _exactly(
    market: Market, setting: Setting, constraints: Constraints, args: argparse.Namespace
) -> _Answer:
    def describe(path: SharpePath) -> str:
        try:
            return f"gap {optimise(path, setting).gap:.2%}"
        except EngineError:
            return "no feasible portfolio yet"

    with watched_search() as (status, cancel):
        search = PathSearch(market, constraints)
        portfolio = search.solve(setting, args.time_limit, cancel, status.following(describe))
        seconds = search.path().seconds
        lifted = tuple(_lift_each(search, portfolio, args, cancel))
    return _Answer(portfolio, seconds, () if portfolio.proven else (stop_note(cancel),), lifted)


def _lift_each(
    search: PathSearch, current: Portfolio, args: argparse.Namespace, cancel: threading.Event
) -> Iterator[Lifted]:
    """Prices the restrictions in what is left of the time limit."""
    market, path = search.market, search.path()
    deadline = time.monotonic() + min(args.time_limit - path.seconds, COST_SECONDS)

    def time_left() -> float:
        return max(deadline - time.monotonic(), 0.0)

    given, question = build_constraints(market.names, args), same_size(path, current.setting)
    for label, rest in without_each_constraint(market, given, args.gamma if args.screen else None):
        best = solve(market, question, rest, time_limit=time_left(), cancel=cancel)
        yield lift_constraint(label, best, current)
    if settings := [setting for _, setting in without_each_limit(current.setting)]:
        yield from lift_limits(search.run(time_left(), cancel, only=settings), current)


def _by_paper(
    market: Market, setting: Setting, constraints: Constraints, args: argparse.Namespace
) -> _Answer:
    with interruptible() as cancel:
        result = paper_search(
            market,
            setting,
            constraints,
            drop_rate=args.drop_rate,
            time_limit=args.time_limit,
            cancel=cancel,
        )
    note = f"The paper's algorithm visited {result.nodes:,} nodes ({result.stop})."
    return _Answer(result.portfolio, result.seconds, (note,))


def _text(answer: _Answer, per: str) -> str:
    portfolio = answer.portfolio
    weights = [
        ("Asset", "Weight"),
        *((name, f"{100 * weight:.4g}%") for name, weight in portfolio.holdings.items()),
        ("(cash)", f"{100 * portfolio.cash:.4g}%"),
    ]
    figures = [
        ("Holdings", str(len(portfolio.holdings))),
        (f"Volatility per {per}", f"{portfolio.volatility:.4g}%"),
        (f"Expected return per {per}", f"{portfolio.expected_return:.4g}%"),
        (f"Worst-case return per {per}", f"{portfolio.worst_case_return:.4g}%"),
        ("Sharpe ratio", f"{portfolio.sharpe:.4g}"),
        ("Objective", f"{portfolio.objective:.8g}"),
        ("Lower bound", f"{portfolio.lower_bound:.8g}"),
    ]
    verdict = (
        "Proven optimal" if portfolio.proven else f"Not proven: gap {100 * portfolio.gap:.2g}%"
    )
    tables = "\n\n".join(text_table(rows, "<>") for rows in (weights, figures))
    text = f"{tables}\n\n{verdict}, after {answer.seconds:.3f} s."
    if not answer.lifted:
        return text
    costs = [("Restriction", "Cost in Sharpe ratio", "Held without it", "")] + [
        (
            x.restriction,
            f"{x.sharpe - portfolio.sharpe:.3g}",
            str(x.n_held),
            "" if x.proven else "not proven",
        )
        for x in answer.lifted
    ]
    return f"{text}\n\n{text_table(costs, '<>><')}"
