"""Small markets with made-up numbers, and a way to load them from text."""

import numpy as np
import pandas as pd

from data.cleaning.steps import clean
from data.common.options import Cleaning, Reading
from data.common.panel import Panel
from data.reading import File, read_files


def made_up_prices(n_rows=40, names=("AAA", "BBB", "CCC"), seed=0, freq="B", level=100.0):
    growth = 1 + np.random.default_rng(seed).normal(0, 0.015, (n_rows, len(names)))
    dates = pd.date_range("2023-01-02", periods=n_rows, freq=freq, name="Date")
    return pd.DataFrame(level * growth.cumprod(axis=0), dates, list(names)).round(2)


def percent_returns(prices):
    values = np.asarray(prices, dtype=float)
    return 100 * (values[1:] / values[:-1] - 1)


def read(*contents, name="file.csv", **options):
    """`contents` are texts, bytes, or pairs of a file name and either."""
    pairs = [each if isinstance(each, tuple) else (name, each) for each in contents]
    files = [File(n, c.encode() if isinstance(c, str) else c) for n, c in pairs]
    return read_files(files, Reading(**options))


def cleaned(values, kind="prices", **options):
    return clean(Panel(values, kind, "test"), Cleaning(**options))


def assert_same(panel, expected, names=None):
    assert list(panel.values.columns) == (names or list(expected.columns))
    np.testing.assert_allclose(panel.values, expected, rtol=1e-12, atol=1e-12)
    if panel.dated:
        assert list(panel.values.index) == list(expected.index)


def note_with(result, *words):
    """The one note that holds all the words."""
    (note,) = (note for note in result.notes if all(word in note for word in words))
    return note
