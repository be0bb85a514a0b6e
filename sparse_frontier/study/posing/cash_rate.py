"""Saying so when an answer rests on the default cash rate of zero."""

from collections.abc import Mapping
from statistics import fmean

from sparse_frontier.engine import Portfolio
from sparse_frontier.engine.backtest import LABELS, Backtest
from sparse_frontier.study.options import Choices
from sparse_frontier.study.units import Units

TRIAL_RATE = 2.0  # percent a year
LARGE_FALL = 0.3  # in the yearly Sharpe ratio


def cash_rate_warning(choices: Choices, portfolio: Portfolio, units: Units) -> str | None:
    """Assets that are nearly cash look like a free gain against a rate of zero."""
    if not _rate_matters(choices):
        return None
    change = _fitted_change(portfolio, units)
    return change and _warning("answer", f"its in-sample Sharpe ratio {change}")


def comparison_cash_warning(
    own: Choices, portfolios: Mapping[str, Portfolio], units: Units
) -> str | None:
    """The same warning, for the first of these recipes whose figure rests on the rate."""
    if not _rate_matters(own):
        return None
    for name, portfolio in portfolios.items():
        if change := _fitted_change(portfolio, units):
            return _warning("comparison", f"the in-sample Sharpe ratio of “{name}” {change}")
    return None


def backtest_cash_warning(backtest: Backtest) -> str | None:
    """The same warning, for the first strategy whose realised figure rests on the rate."""
    if backtest.plan.risk_free or backtest.plan.benchmark:
        return None
    for key, figures in backtest.performance.items():
        if figures.sharpe is None:
            continue
        net = fmean(each.weights.sum() for each in backtest.tracks[key].decisions)
        if change := _change(figures.sharpe, net, figures.volatility):
            return _warning(
                "backtest", f"with the same holdings, the Sharpe ratio of “{LABELS[key]}” {change}"
            )
    return None


def _rate_matters(choices: Choices) -> bool:
    return not (choices.risk_free or choices.benchmark or choices.least_risk)


def _fitted_change(portfolio: Portfolio, units: Units) -> str | None:
    if not portfolio.holdings:
        return None
    sharpe = units.per_year("sharpe", portfolio.sharpe)
    risk = units.per_year("volatility", portfolio.volatility)
    return _change(sharpe, portfolio.net_exposure, risk)


def _change(sharpe: float, net_exposure: float, risk: float) -> str | None:
    """What the trial rate makes of a yearly Sharpe ratio, in words, if that is a large change."""
    fall = TRIAL_RATE * net_exposure / risk
    if abs(fall) < LARGE_FALL:
        return None
    return f"would go from {sharpe:.2f} to {sharpe - fall:.2f}".replace("-", "−")


def _warning(subject: str, effect: str) -> str:
    return (
        f"This {subject} rests on a risk-free rate of 0. At {TRIAL_RATE:g}% a year, {effect}. "
        "Set the rate that cash earned in these years."
    )
