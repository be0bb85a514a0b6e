"""The flags that every command has for reading and cleaning its files."""

import argparse
import datetime as dt

from sparse_frontier.data.common import (
    CHOICES,
    Cleaning,
)


def add_data_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="prices or returns in CSV, Excel, Parquet, gz or zip files, joined on date; "
        "a covariance or correlation matrix with means; or the word sample",
    )
    add = parser.add_argument_group("reading (all detected by default)").add_argument
    add("--kind", choices=CHOICES["kind"], help="with returns, 0.01 is 1%%; with percent, 1 is")
    add("--frequency", choices=CHOICES["frequency"], help="how far apart the rows are")
    add("--date-order", choices=CHOICES["date_order"], help="how to read 01/02/2024")
    add("--decimal", choices=CHOICES["decimal"], help="the decimal mark")
    add("--separator", choices=CHOICES["separator"], help="what stands between cells")
    add("--encoding", metavar="NAME", help="of text files, such as cp1250")
    add("--header", choices=CHOICES["header"], help="whether a row names the columns")
    add("--table", metavar="NAME", help="the sheet or table to read, by name or number")
    add("--column", metavar="NAME", help="the field to use, such as Close; all if each is an asset")
    add("--date-column", metavar="NAME", help="the column of dates, by heading or number")
    add("--key-column", metavar="NAME", help="the column that names each row's asset, likewise")
    add("--header-row", type=int, metavar="N", help="the row that names the columns, from 1")
    add(
        "--moments",
        choices=CHOICES["moments"],
        help="the units of a matrix with means, which are never detected; mixed has means and "
        "volatilities in percent, and covariances in fractions. Give --frequency too",
    )

    add = parser.add_argument_group("cleaning").add_argument
    add("--start", type=_date, metavar="YYYY-MM-DD", help="the first row to use")
    add("--end", type=_date, metavar="YYYY-MM-DD", help="the last row to use")
    add("--resample", choices=CHOICES["resample"], help="use one row a week or a month")
    add("--assets", action="append", metavar="NAME[,NAME...]", help="use only these assets")
    add("--drop", action="append", metavar="NAME[,NAME...]", help="leave these assets out")
    add("--drop-index", action="store_true", help="leave out what looks like a market index")
    add(
        "--min-coverage",
        type=float,
        metavar="PERCENT",
        help=f"drop assets with values in fewer of the rows (default: {Cleaning.min_coverage})",
    )
    add(
        "--max-gap",
        type=int,
        metavar="ROWS",
        help="the longest gap in prices to bridge (default: 5 in daily data, else 0)",
    )
    add(
        "--jumps",
        choices=CHOICES["jumps"],
        help="repair (default) mends clear errors and names other large moves; keep changes "
        "nothing; the others also drop the rows or the assets with large moves",
    )
    add(
        "--ragged",
        choices=CHOICES["ragged"],
        help="common-window (default) cuts all assets to the dates that they share; drop-assets "
        "first drops the few that end early or cost the most rows",
    )


def _date(text: str) -> dt.date:
    try:
        return dt.date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"write a date like 2024-01-31, not {text!r}") from None
