"""The options that every command has for reading and cleaning its files."""

import argparse
from pathlib import Path

from data import ReturnsTable, load_files, load_sample


def add_data_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE")
    parser.add_argument("--kind", choices=["prices", "returns", "percent"])
    parser.add_argument("--frequency", choices=["daily", "weekly", "monthly"])


def load_table(args: argparse.Namespace) -> ReturnsTable:
    if args.files == ["sample"] and not Path("sample").exists():
        return load_sample()
    return load_files(args.files, args.frequency)
