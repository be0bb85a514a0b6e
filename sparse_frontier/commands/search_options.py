"""The flags that say how to search, which change what is proven but not what is asked."""

import argparse
import math

from sparse_frontier.engine import EngineError

DEFAULT_TIME_LIMIT = 60.0


def add_time_limit(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--time-limit",
        type=_seconds,
        default=DEFAULT_TIME_LIMIT,
        metavar="SECONDS",
        help="stop a search then, with the best found and its bound (default: 60; inf for none)",
    )


def add_method_options(parser: argparse.ArgumentParser, *, pruning: bool = False) -> None:
    """Only a command that passes `pruning` can switch the paper's pruning rule off."""
    group = parser.add_argument_group("method")
    group.add_argument(
        "--method",
        choices=["exact", "paper"],
        default="exact",
        help="this engine, or the paper's much slower Algorithm 1 (default: exact)",
    )
    group.add_argument(
        "--drop-rate",
        type=float,
        default=0.0,
        metavar="FRACTION",
        help="share of the assets that the paper's warm start removes, such as 0.9; above 0, "
        "nothing is proven",
    )
    if pruning:
        group.add_argument(
            "--no-pruning",
            action="store_true",
            help="switch the paper's pruning rule off: the same optimum, after more nodes",
        )


def uses_paper(args: argparse.Namespace) -> bool:
    if args.drop_rate and args.method != "paper":
        raise EngineError("--drop-rate belongs to the paper's warm start. Add --method paper.")
    if getattr(args, "no_pruning", False) and args.method != "paper":
        raise EngineError("--no-pruning belongs to the paper's algorithm. Add --method paper.")
    return bool(args.method == "paper")


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not seconds >= 0:
        raise argparse.ArgumentTypeError(f"give zero or more seconds, not {text!r}")
    return seconds
