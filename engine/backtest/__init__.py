"""A rolling-window backtest. Everything here is per year, and returns are in percent."""

from .paper_protocol import BETAS, DAYS_A_YEAR, GAMMAS, RISK_FREE, TARGET_OVER_RATE, paper_rules
from .performance import Performance, compound_return
from .plan import LABELS, MOST_COST, Plan, Rules, usual_rules
from .result import GRID_WARNING, Backtest, Cell
from .run import DEFAULT_WORKERS, WorkersError, run_backtest
from .track import Track

__all__ = [
    "BETAS",
    "DAYS_A_YEAR",
    "DEFAULT_WORKERS",
    "GAMMAS",
    "GRID_WARNING",
    "LABELS",
    "MOST_COST",
    "RISK_FREE",
    "TARGET_OVER_RATE",
    "Backtest",
    "Cell",
    "Performance",
    "Plan",
    "Rules",
    "Track",
    "WorkersError",
    "compound_return",
    "paper_rules",
    "run_backtest",
    "usual_rules",
]
