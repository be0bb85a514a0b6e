"""A backtest of bare arrays."""

from engine import backtest


def run_backtest(returns, names, plan, benchmark=None, **running):
    return backtest.run_backtest(
        backtest.History(returns, tuple(names), benchmark), plan, **running
    )
