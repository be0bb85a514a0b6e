"""Saying so when an answer rests on the default cash rate of zero."""

from sparse_frontier.engine import Portfolio
from sparse_frontier.study.options import Choices
from sparse_frontier.study.units import Units

TRIAL_RATE = 2.0  # percent a year
LARGE_FALL = 0.3  # in the yearly Sharpe ratio


def cash_rate_warning(choices: Choices, portfolio: Portfolio, units: Units) -> str | None:
    """Assets that are nearly cash look like a free gain against a rate of zero."""
    if choices.risk_free or choices.benchmark or choices.least_risk or not portfolio.holdings:
        return None
    sharpe, risk = (
        units.per_year("sharpe", portfolio.sharpe),
        units.per_year("volatility", portfolio.volatility),
    )
    fall = TRIAL_RATE * portfolio.net_exposure / risk
    if abs(fall) < LARGE_FALL:
        return None
    return (
        f"This answer rests on a cash rate of 0. At {TRIAL_RATE:g}% a year, its fitted Sharpe "
        f"ratio of {sharpe:.2f} would be {sharpe - fall:.2f}. Set the rate that cash earned in "
        "these years."
    ).replace(" -", " −")
