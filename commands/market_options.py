"""The options that turn a table of returns into a market, and restrict what is held in it."""

import argparse
import difflib
import math

from data import ReturnsTable
from engine import Constraints, EngineError, Market, estimate_market
from engine.covariance import ESTIMATORS
from engine.units import periods_in

DEFAULT_TIME_LIMIT = 60.0


def add_market_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("market")
    group.add_argument(
        "--per",
        choices=["year", "period"],
        default="year",
        help="the unit of time of every figure given and printed (default: year)",
    )
    group.add_argument(
        "--risk-free",
        type=float,
        default=0.0,
        metavar="PERCENT",
        help="return on cash (default: 0)",
    )
    group.add_argument("--covariance", choices=list(ESTIMATORS), default="sample")
    group.add_argument(
        "--time-limit",
        type=_seconds,
        default=DEFAULT_TIME_LIMIT,
        metavar="SECONDS",
        help="stop a search then, with the best found and its bound (default: 60; inf for none)",
    )


def add_constraint_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("constraints")
    group.add_argument("--long-only", action="store_true", help="no short sales")
    for flag in ("always", "never"):
        group.add_argument(
            f"--{flag}",
            action="append",
            default=[],
            metavar="NAME[,NAME...]",
            help=f"assets that are {flag} held",
        )


def build_market(table: ReturnsTable, args: argparse.Namespace) -> Market:
    if args.per == "year" and table.periods_per_year is None:
        raise EngineError(
            "The frequency of the data is unknown, and figures per year need it. "
            "Pass --frequency daily|weekly|monthly, or --per period."
        )
    return estimate_market(
        table.returns,
        table.names,
        risk_free=args.risk_free,
        periods_per_unit=periods_in(args.per, table.periods_per_year),
        covariance=args.covariance,
    )


def build_constraints(names: tuple[str, ...], args: argparse.Namespace) -> Constraints:
    return Constraints(
        args.long_only, _positions(args.always, names), _positions(args.never, names)
    )


def _positions(entries: list[str], names: tuple[str, ...]) -> frozenset[int]:
    # A name may itself contain a comma.
    wanted = [part.strip() for e in entries for part in ([e] if e in names else e.split(","))]
    for name in wanted:
        if name not in names:
            close = difflib.get_close_matches(name.upper(), names, n=1)
            remedy = f"Did you mean {close[0]}?" if close else "`inspect` lists the names."
            raise EngineError(f"The data has no asset named {name!r}. {remedy}")
    return frozenset(names.index(name) for name in wanted)


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not seconds >= 0:
        raise argparse.ArgumentTypeError(f"give zero or more seconds, not {text!r}")
    return seconds
