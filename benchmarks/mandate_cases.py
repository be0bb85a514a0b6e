"""Problems under a mandate: a table of command lines, and Frangioni and Gentile's files."""

import argparse
import shlex
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

import cli
from commands.flags import read_inputs, read_problem
from engine import Constraints, Mandate, MinRisk, Setting, market_from_moments
from engine.market import Estimator
from study.problems import Problem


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


def listed_cases(args: argparse.Namespace) -> Iterator[Case]:
    rows = pd.read_csv(args.reference / "mandates.csv").fillna("")
    for row in rows[rows["case"].str.contains(args.only)].itertuples():
        line = ["solve", str(args.panels / f"{row.panel}.csv.gz"), *shlex.split(row.flags)]
        line += ["--asset-table", str(args.panels / row.asset_table)] if row.asset_table else []
        line += ["--frequency", "weekly"] if "weekly" in row.panel else []
        inputs = read_inputs(cli.build_parser().parse_args(line))
        yield Case(row.case, read_problem(inputs.settled()), row.objective)


def buy_in_cases(args: argparse.Namespace) -> Iterator[Case]:
    rows = pd.read_csv(args.reference / "pard.csv")
    for row in rows[rows["instance"].str.contains(args.only)].itertuples():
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
