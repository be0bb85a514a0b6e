"""A rolling-window backtest. Everything here is per year, and returns are in percent."""

from .plan import Plan, Rules
from .result import Backtest
from .run import run_backtest

__all__ = ["Backtest", "Plan", "Rules", "run_backtest"]
