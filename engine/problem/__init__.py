"""What is asked and what is answered: models, restrictions, paths and portfolios."""

from .constraints import UNCONSTRAINED, Constraints, passes_screen
from .limits import SLACK, Limit, Use, limits_of, uses
from .mandate import NO_MANDATE, Group, Mandate
from .mandate_path import MandatePath, tolerance, with_least_size
from .models import LeastRisk, MaxReturn, MinRisk, Model, PaperModel, Setting, paper_model
from .path import SizePath
from .portfolio import Portfolio, optimise, portfolio_on
from .restrictions import Restriction, restrictions_of
from .selection import allowed_sizes, best_size, with_beta
from .sharpe_path import SharpePath, sharpe_to_win

__all__ = [
    "NO_MANDATE",
    "SLACK",
    "UNCONSTRAINED",
    "Constraints",
    "Group",
    "LeastRisk",
    "Limit",
    "Mandate",
    "MandatePath",
    "MaxReturn",
    "MinRisk",
    "Model",
    "PaperModel",
    "Portfolio",
    "Restriction",
    "Setting",
    "SharpePath",
    "SizePath",
    "Use",
    "allowed_sizes",
    "best_size",
    "limits_of",
    "optimise",
    "paper_model",
    "passes_screen",
    "portfolio_on",
    "restrictions_of",
    "sharpe_to_win",
    "tolerance",
    "uses",
    "with_beta",
    "with_least_size",
]
