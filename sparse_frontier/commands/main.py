"""Sparse Frontier's batch commands. Run `python cli.py --help`."""

import argparse
import io
import json
import os
import sys
from collections.abc import Sequence

from sparse_frontier.commands import backtest, compare, inspect, path, solve, validate
from sparse_frontier.commands.data_flags import add_data_options, caution_text
from sparse_frontier.commands.flags import add_flags, read_inputs
from sparse_frontier.commands.refusal import explain
from sparse_frontier.commands.report import Report
from sparse_frontier.commands.search_options import add_time_limit
from sparse_frontier.data import DataError
from sparse_frontier.engine import EngineError
from sparse_frontier.study.options import AssetFileOptions, HoldingsOptions, MarketOptions

COMMANDS = {
    "inspect": (inspect, "show how files are read and cleaned"),
    "path": (path, "find the best Sharpe ratio of every portfolio size"),
    "solve": (solve, "find the portfolio for one setting"),
    "validate": (validate, "test each portfolio size on rows that it was not fitted to"),
    "compare": (compare, "set the portfolio beside other recipes and equal weights, out of sample"),
    "backtest": (backtest, "test the portfolios on a rolling window, out of sample"),
}
BAD_INPUT, INTERRUPTED = 2, 130


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description="Sparse, robust mean-variance portfolios, with proofs of optimality."
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, (module, summary) in COMMANDS.items():
        # An abbreviation that works today would break when a later flag shares its start.
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        command.add_argument("--json", action="store_true", help="print one JSON object")
        module.add_options(command)
        add_flags(command, "market", MarketOptions)
        add_flags(command, "reading the asset table (all detected by default)", AssetFileOptions)
        add_flags(command, "holdings and orders", HoldingsOptions)
        add_time_limit(command)
        add_data_options(command)
        command.set_defaults(command=module)
    return parser


def _run(args: argparse.Namespace) -> Report:
    inputs = read_inputs(args)
    try:
        return args.command.run(inputs, args)
    except EngineError as error:
        message = explain(error, inputs, lambda changed: args.command.attempt(changed, args))
        lost_rows = (each for each in inputs.table.cautions if each.severe or each.all_rows)
        raise EngineError("\n".join([*map(caution_text, lost_rows), message])) from error


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # not every console can show γ and β
    args = build_parser().parse_args(argv)
    try:
        report = _run(args)
        print(json.dumps(report.payload, allow_nan=False) if args.json else report.text, flush=True)
    except (DataError, EngineError) as error:
        print(f"error: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("Interrupted before there was a result.", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
