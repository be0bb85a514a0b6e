"""The real prices that are there without a download."""

import datetime as dt
from importlib.util import find_spec
from pathlib import Path

import pandas as pd

from ..common import DataError, Panel

SAMPLE_START = dt.date(2013, 1, 1)  # the last ten years
SAMPLE_TERMS = (
    "The sample is 20 S&P 500 stocks from the skfolio package. It is stale, and meant for "
    "examples and tests, not for investment or commercial use."
)


def sample_panel() -> Panel:
    package = find_spec("skfolio")  # finds it without the seconds that importing it takes
    folder = Path(package.origin).parent if package and package.origin else None
    if folder is None or not (path := folder / "datasets/data/sp500_dataset.csv.gz").is_file():
        raise DataError("The sample comes with skfolio. Run: pip install -r requirements.txt")
    prices = pd.read_csv(path, index_col=0, parse_dates=True)
    return Panel(prices, "prices", "20 S&P 500 stocks", (SAMPLE_TERMS,), has_tickers=True)
