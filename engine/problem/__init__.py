"""What is asked and what is answered: models, restrictions, paths and portfolios."""

from .constraints import UNCONSTRAINED, Constraints, passes_screen
from .mandate import NO_MANDATE, Group, Mandate
from .models import MaxReturn, MinRisk, Model, Setting
from .path import SizePath
from .portfolio import Portfolio, optimise, portfolio_on
from .selection import allowed_sizes, best_size, with_beta
from .sharpe_path import SharpePath, sharpe_to_win

__all__ = [
    "NO_MANDATE",
    "UNCONSTRAINED",
    "Constraints",
    "Group",
    "Mandate",
    "MaxReturn",
    "MinRisk",
    "Model",
    "Portfolio",
    "Setting",
    "SharpePath",
    "SizePath",
    "allowed_sizes",
    "best_size",
    "optimise",
    "passes_screen",
    "portfolio_on",
    "sharpe_to_win",
    "with_beta",
]
