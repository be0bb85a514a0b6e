"""From a source to a table of returns."""

from collections.abc import Sequence
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import pandas as pd

from .table import ReturnsTable

PERIODS = {"daily": 252.0, "weekly": 52.0, "monthly": 12.0}


def load_files(paths: Sequence[str | Path], frequency: str | None = None) -> ReturnsTable:
    frame = pd.read_csv(paths[0], index_col=0)
    prices = bool((frame.min() > 0).all())
    returns = (frame.pct_change() if prices else frame).dropna() * 100
    dates = pd.to_datetime(returns.index) if frame.index.name == "Date" else None
    return ReturnsTable(
        tuple(frame.columns),
        returns.to_numpy(),
        dates,
        PERIODS[frequency] if frequency else None if dates is None else 252.0,
        "prices" if prices else "returns",
        title=Path(paths[0]).name,
        last_prices=frame.iloc[-1].to_numpy() if prices else None,
    )


def load_sample() -> ReturnsTable:
    spec = find_spec("skfolio")
    assert spec and spec.origin
    table = load_files([Path(spec.origin).parent / "datasets/data/sp500_dataset.csv.gz"])
    assert table.dates is not None
    keep = table.dates >= "2013-01-03"
    return replace(
        table,
        returns=table.returns[keep],
        dates=table.dates[keep],
        title="20 S&P 500 stocks",
        notes=("Sample from skfolio, for examples and tests, not investment or commercial use.",),
    )
