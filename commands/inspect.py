"""Show how the files were read and cleaned."""

import argparse

from commands.data_options import load_table
from commands.report import Report


def add_options(parser: argparse.ArgumentParser) -> None:
    """The options that all commands share are enough."""


def run(args: argparse.Namespace) -> Report:
    table = load_table(args)
    return Report({"assets": table.n_assets, "periods": table.n_periods}, "\n".join(table.notes))
