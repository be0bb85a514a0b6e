"""The options of `backtest`, and the plan that they describe."""

import argparse
from dataclasses import replace
from typing import Any

from data import ReturnsTable
from engine import EngineError
from engine.backtest import Plan, Rules, paper_protocol
from engine.backtest.plan import usual_rules
from engine.backtest.run import DEFAULT_WORKERS
from engine.units import periods_in, scale_rate, scale_root

from .market_options import add_constraint_options, build_constraints
from .setting_options import add_method_options, add_setting_options, build_setting, uses_paper


class _PaperProtocol(argparse.Action):
    """Changes the defaults of other options, wherever it stands among them."""

    def __call__(
        self, parser: argparse.ArgumentParser, namespace: argparse.Namespace, *_: Any, **__: Any
    ) -> None:
        namespace.paper_protocol = True
        # None is filled in once the unit is known. An option that was given, even with its usual
        # value, is no longer the very object that is its default.
        for name, value in {
            "per": "period",
            "risk_free": None,
            "beta": None,
            "gamma": None,
        }.items():
            if getattr(namespace, name) is parser.get_default(name):
                setattr(namespace, name, value)


def add_backtest_options(parser: argparse.ArgumentParser) -> None:
    add_setting_options(parser, model_required=False)
    add_constraint_options(parser)
    add_method_options(parser)
    group = parser.add_argument_group("backtest", "All windows share the --time-limit.")
    group.add_argument(
        "--window", type=int, metavar="ROWS", help="rows to estimate from (daily default: 252)"
    )
    group.add_argument(
        "--hold", type=int, metavar="ROWS", help="rows between rebalances (daily default: 21)"
    )
    group.add_argument(
        "--cost",
        type=float,
        default=0.0,
        metavar="BPS",
        help="basis points of the value traded (default: 0)",
    )
    group.add_argument(
        "--paper-protocol",
        action=_PaperProtocol,
        nargs=0,
        default=False,
        help="as in the paper: screen, skip dates with no asset, keep weights constant, and "
        "default to --per period --risk-free 0.005 --target 0.00525 --gamma 0.1 --beta 1e-6",
    )
    for name, letter in (("betas", "β"), ("gammas", "γ")):
        group.add_argument(
            f"--{name}",
            type=_numbers,
            default=(),
            metavar="X[,X...]",
            help=f"add a grid over these values of {letter}",
        )
    group.add_argument(
        "--workers",
        type=_workers,
        default=DEFAULT_WORKERS,
        metavar="N",
        help="windows fitted at a time on this machine (default: its cores, up to 4)",
    )
    group.add_argument(
        "--dask",
        metavar="ADDRESS",
        help="run on the Dask scheduler at tcp://HOST:PORT, or on `local` processes",
    )


def build_plan(table: ReturnsTable, args: argparse.Namespace) -> Plan:
    per_year = table.periods_per_year
    if per_year is None:
        raise EngineError(
            "The frequency of the data is unknown, and a backtest's figures are per year. "
            "Pass --frequency daily|weekly|monthly."
        )
    to_years = per_year / periods_in(args.per, per_year)
    if args.paper_protocol:
        args = _with_paper_defaults(args, paper_protocol.DAYS_A_YEAR / to_years)
    if args.target is None and args.risk_budget is None:
        raise EngineError("Choose a model with --target or --risk-budget, or use --paper-protocol.")
    return Plan(
        build_setting(args).rescaled(to_years),
        _rules(args, per_year),
        per_year,
        scale_rate(args.risk_free, to_years),
        build_constraints(table.names, args),
        args.covariance,
        betas=tuple(scale_rate(beta, to_years) for beta in args.betas),
        gammas=tuple(scale_root(gamma, to_years) for gamma in args.gammas),
        drop_rate=args.drop_rate if uses_paper(args) else None,
        time_limit=args.time_limit,
    )


def _with_paper_defaults(args: argparse.Namespace, days: float) -> argparse.Namespace:
    """The paper's daily figures for whatever was not given, in a unit of so many days."""
    defaults = {
        "risk_free": scale_rate(paper_protocol.RISK_FREE, days),
        "beta": scale_rate(paper_protocol.BETAS[0], days),
        "gamma": scale_root(paper_protocol.GAMMAS[0], days),
    }
    missing = {name: value for name, value in defaults.items() if getattr(args, name) is None}
    filled = argparse.Namespace(**vars(args) | missing)
    if filled.target is None and filled.risk_budget is None:
        filled.target = paper_protocol.TARGET_OVER_RATE * filled.risk_free
    return filled


def _rules(args: argparse.Namespace, per_year: float) -> Rules:
    rules = paper_protocol.paper_rules(per_year) if args.paper_protocol else usual_rules(per_year)
    return replace(
        rules,
        window=rules.window if args.window is None else args.window,
        hold=rules.hold if args.hold is None else args.hold,
        cost=args.cost,
        screen=rules.screen or args.screen,
    )


def _numbers(text: str) -> tuple[float, ...]:
    try:
        return tuple(float(part) for part in text.split(","))
    except ValueError:
        raise argparse.ArgumentTypeError(f"give numbers and commas, not {text!r}") from None


def _workers(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= 256:
        raise argparse.ArgumentTypeError(f"give a whole number from 1 to 256, not {text!r}")
    return int(text)
