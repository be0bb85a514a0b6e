"""A rolling-window backtest. Everything here is per year, and returns are in percent."""

from .history import History, Window
from .paper_protocol import BETAS, DAYS_A_YEAR, GAMMAS, RISK_FREE, TARGET_OVER_RATE, paper_rules
from .performance import Performance, compound_return
from .plan import LABELS, MOST_COST, MOST_FEE, Plan, Rules, Strategy, usual_rules
from .result import GRID_WARNING, Backtest, Cell, Fitted, assemble, equally
from .run import DEFAULT_WORKERS, Walk, WorkersError, run_backtest
from .track import Track, follow
from .window import WindowFit

__all__ = [
    "BETAS",
    "DAYS_A_YEAR",
    "DEFAULT_WORKERS",
    "GAMMAS",
    "GRID_WARNING",
    "LABELS",
    "MOST_COST",
    "MOST_FEE",
    "RISK_FREE",
    "TARGET_OVER_RATE",
    "Backtest",
    "Cell",
    "Fitted",
    "History",
    "Performance",
    "Plan",
    "Rules",
    "Strategy",
    "Track",
    "Walk",
    "Window",
    "WindowFit",
    "WorkersError",
    "assemble",
    "compound_return",
    "equally",
    "follow",
    "paper_rules",
    "run_backtest",
    "usual_rules",
]
