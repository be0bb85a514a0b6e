"""Sparse Frontier's batch commands. Each parses its flags, calls a `Study` and prints."""

import argparse
import json
import os
import sys
from collections.abc import Sequence
from typing import NamedTuple

from sparse_frontier import __version__
from sparse_frontier.api.keywords import KEYWORDS
from sparse_frontier.api.results.base import Result
from sparse_frontier.api.study import Study
from sparse_frontier.commands import classroom
from sparse_frontier.commands.console import write_any_text
from sparse_frontier.commands.data_flags import add_data_flags
from sparse_frontier.commands.flags import add_flags, add_scenario_flags
from sparse_frontier.data import DataError
from sparse_frontier.engine import EngineError
from sparse_frontier.study import options
from sparse_frontier.study.sharing.keywords import AsFlags, Spelling

BAD_INPUT, INTERRUPTED = 2, 130
Groups = dict[str, type[options.Options]]


class Command(NamedTuple):
    """It calls the method of `Study` that has its name."""

    summary: str
    groups: Groups


_PROBLEM: Groups = {
    "goal, robustness and sparsity": options.GoalOptions,
    "assets": options.AssetOptions,
    "mandate (weights in percent of wealth)": options.MandateOptions,
}
_EVERY_COMMAND: Groups = {
    "market": options.MarketOptions,
    "reading the asset table (all detected by default)": options.AssetFileOptions,
    "holdings": options.HoldingsOptions,
    "orders": options.OrderOptions,
    "searching": options.TimeOptions,
}
COMMANDS = {
    "inspect": Command("show how files are read and cleaned", {}),
    "path": Command("find the best Sharpe ratio of every portfolio size", _PROBLEM),
    "solve": Command(
        "find the portfolio for one setting", _PROBLEM | {"method": options.PruningOptions}
    ),
    "frontier": Command("trace return against risk as the goal varies", _PROBLEM),
    "validate": Command(
        "cross-validate each portfolio size",
        _PROBLEM | {"method": options.PruningOptions},
    ),
    "compare": Command(
        "set the portfolio beside other strategies and equal weights, out of sample",
        _PROBLEM
        | {
            "walk-forward test": options.WalkOptions,
            "comparing": options.RowOptions,
            "running": options.WorkerOptions,
        },
    ),
    "backtest": Command(
        "test the portfolios walk-forward, on a rolling window",
        _PROBLEM
        | {
            "method": options.MethodOptions,
            "backtest": options.BacktestOptions,
            "running": options.WorkerOptions,
        },
    ),
}


class _CommandStudy(Study):
    """Its advice is in flags, and its warnings are printed with the result."""

    def _spelling(self) -> Spelling:
        return AsFlags(with_scenario=self._scenario is not None)

    def _warn(self, result: Result) -> None:
        pass


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description="Sparse, robust mean-variance portfolios, with proofs of optimality.",
        epilog="Example: %(prog)s solve sample --risk-budget 15 --max-assets 5",
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def add_command(name: str, summary: str) -> argparse.ArgumentParser:
        # An abbreviation that works today would break when a later flag shares its start.
        return commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)

    for name, (summary, groups) in COMMANDS.items():
        command = add_command(name, summary)
        # The usual one lists some eighty flags, and would bury the message of every mistake.
        command.usage = "%(prog)s FILE [FILE ...] [options]  (--help lists the options)"
        command.add_argument("--json", action="store_true", help="print one JSON object")
        if name == "solve":
            command.add_argument("--report", metavar="FILE", help="also write the HTML report")
        add_scenario_flags(command)
        for title, group in (groups | _EVERY_COMMAND).items():
            add_flags(command, title, group)
        add_data_flags(command)
        command.set_defaults(run=_run_study, command=name)
    command = add_command("classroom", "serve the dashboard to a class, from several servers")
    classroom.add_options(command)
    command.set_defaults(run=classroom.run)
    return parser


def study_of(args: argparse.Namespace) -> Study:
    """The study that parsed flags ask for."""
    given = {name: x for name, x in vars(args).items() if name in KEYWORDS and x is not None}
    keywords = dict.fromkeys(args.without) | given
    if args.scenario is None:
        return _CommandStudy(args.files, **keywords)
    return _CommandStudy.from_scenario(args.scenario, args.files, **keywords)


def _run_study(args: argparse.Namespace) -> int:
    study = study_of(args)
    result = getattr(study, args.command)()
    if getattr(args, "report", None):
        study.report(args.report)
    print(json.dumps(result.to_dict(), allow_nan=False) if args.json else result, flush=True)
    return 0


def main(argv: Sequence[str] | None = None) -> int:
    write_any_text(sys.stdout, sys.stderr)
    args = build_parser().parse_args(argv)
    try:
        return args.run(args)
    except (DataError, EngineError) as error:
        print(f"error: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("Interrupted before there was a result.", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
