"""Problems under a mandate: a table of command lines, and Frangioni and Gentile's files."""

import argparse
import re
import shlex
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from sparse_frontier.commands.main import build_parser, study_of
from sparse_frontier.engine import Constraints, Mandate, MinRisk, Setting, market_from_moments
from sparse_frontier.engine.market import Estimator
from sparse_frontier.study.posing.problems import Problem


@dataclass(frozen=True)
class Case:
    name: str
    problem: Problem
    best_known: float


def case_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("panels", type=Path, help="the folder of panels and asset tables")
    parser.add_argument("reference", type=Path, help="the folder of mandates.csv and pard.csv")
    parser.add_argument("--only", default="", metavar="PATTERN", help="the cases whose names match")
    return parser


def matching(rows: pd.DataFrame, column: str, pattern: str) -> pd.DataFrame:
    """Not by `str.contains`, which warns of a pattern with groups."""
    return rows[[bool(re.search(pattern, name)) for name in rows[column]]]


def listed_cases(args: argparse.Namespace) -> Iterator[Case]:
    files = (args.reference / name for name in ("mandates.csv", "more_mandates.csv"))
    rows = pd.concat(map(pd.read_csv, files)).fillna("")
    for row in matching(rows, "case", args.only).itertuples():
        flags = f"{row.flags} --frequency weekly" if "weekly" in row.panel else row.flags
        problem = problem_of(args.panels, row.panel, flags, row.asset_table)
        yield Case(row.case, problem, row.objective)


def problem_of(folder: Path, panels: str, flags: str, asset_table: str = "") -> Problem:
    line = ["solve", *(str(folder / f"{name}.csv.gz") for name in panels.split())]
    line += ["--asset-table", str(folder / asset_table)] if asset_table else []
    study = study_of(build_parser().parse_args([*line, *shlex.split(flags)]))
    return study._inputs().posed.shown


def buy_in_cases(args: argparse.Namespace) -> Iterator[Case]:
    rows = pd.read_csv(args.reference / "pard.csv")
    for row in matching(rows, "instance", args.only).itertuples():
        given = np.load(args.panels / f"{row.instance}.npz")
        market = market_from_moments(given["mean"], given["covariance"])
        least, most = (
            dict(zip(market.names, given[side], strict=True)) for side in ("least", "most")
        )
        mandate = Mandate(fully_invested=True, min_weights=least, max_weights=most)
        setting, limits = (
            Setting(MinRisk(float(given["target"]))),
            Constraints(True, mandate=mandate),
        )
        yield Case(
            row.instance, Problem(Estimator(), market, setting, limits, None), row.best_variance
        )
