"""Figures and tables as the text that a reader sees."""

from sparse_frontier.data import ReturnsTable
from sparse_frontier.data.common import count

SHAPE_NAMES = {"covariance": "Ellipsoid", "diagonal": "Diagonal", "box": "Box"}
_PERIOD_NAMES = {252.0: "day", 365.0: "day", 52.0: "week", 12.0: "month", 4.0: "quarter"}


def number(value: float, digits: int = 3) -> str:
    """`digits` significant digits, with an exponent only for the very small and very large."""
    rounded = float(f"{value:.{digits}g}") + 0.0  # adding zero turns −0 into 0
    return f"{rounded:,.{max(digits, 7)}g}".replace("e-0", "e-").replace("-", "−")


def percent(value: float) -> str:
    """A figure that is already in percent. Daily figures are small, and get more decimals."""
    size = round(abs(value), 9)  # so that a budget of 1 spent to the last digit reads the same
    decimals = 1 if size >= 1 or value == 0 else 2 if size >= 0.3 else 3
    text = number(value, 2) if 0 < abs(value) < 0.01 else f"{value + 0.0:,.{decimals}f}"
    return f"{text}%".replace("-", "−")


def share(fraction: float) -> str:
    """A fraction of wealth, in percent."""
    return f"{round(100 * fraction, 1) + 0.0:,.1f}%".replace("-", "−")


def period_name(periods_per_year: float | None) -> str:
    """What one row of the data spans, such as "day"."""
    return _PERIOD_NAMES.get(periods_per_year or 0.0, "period")


def periods(how_many: int, periods_per_year: float | None) -> str:
    """A number of rows as the time that they span, such as "63 days"."""
    return count(how_many, period_name(periods_per_year))


def describe_table(table: ReturnsTable) -> str:
    if table.moments is not None:
        return f"{count(table.n_assets, 'asset')}, given by their moments, with no history"
    size = f"{count(table.n_assets, 'asset')}, {periods(table.n_periods, table.periods_per_year)}"
    if table.dates is None:
        return size
    return f"{size}, {table.dates[0]:%Y-%m-%d} to {table.dates[-1]:%Y-%m-%d}"
