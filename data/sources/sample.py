"""The real prices that are there without a download."""

import datetime as dt
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import pandas as pd

from ..common import DataError, Panel, index_from_closes

SAMPLE_START = dt.date(2013, 1, 1)  # the last ten years
SAMPLE_TERMS = (
    "The sample is 20 S&P 500 stocks from the skfolio package. It is stale, and meant for "
    "examples and tests, not for investment or commercial use."
)


def sample_panel() -> Panel:
    prices = _shipped_with_skfolio("sp500_dataset.csv.gz")
    closes = _shipped_with_skfolio("sp500_index.csv.gz")["SP500"]
    return Panel(
        prices,
        "prices",
        "20 S&P 500 stocks",
        (SAMPLE_TERMS,),
        has_tickers=True,
        index=index_from_closes("SP500", closes, prices.index, with_dividends=False),
        currencies=dict.fromkeys(prices.columns, "USD"),
    )


def _shipped_with_skfolio(name: str) -> pd.DataFrame:
    package = find_spec("skfolio")  # finds it without the seconds that importing it takes
    folder = Path(package.origin).parent if package and package.origin else None
    if folder is None or not (path := folder / "datasets/data" / name).is_file():
        raise DataError("The sample comes with skfolio. Run: pip install -r requirements.txt")
    return _read(path).copy()


@cache
def _read(path: Path) -> pd.DataFrame:
    frame = pd.read_csv(path, index_col=0, parse_dates=True)
    # As one array: with one for each column, every step of cleaning takes several times as long.
    return pd.DataFrame(frame.to_numpy(), frame.index, frame.columns)
