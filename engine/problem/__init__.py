"""What is asked and what is answered: models, restrictions, paths and portfolios."""

from .constraints import UNCONSTRAINED, Constraints, passes_screen
from .doubts import doubts_about_goal, doubts_about_mandate
from .limits import SLACK, Limit, Use, limits_of, uses
from .mandate import LEAST_TRADE, NO_MANDATE, Exposure, Group, Mandate
from .mandate_path import MandatePath, tolerance, with_least_size
from .models import (
    ANY_RISK,
    LeastRisk,
    MaxReturn,
    MaxSharpe,
    MinRisk,
    Model,
    PaperModel,
    Setting,
    paper_model,
    require_setting,
    with_goal,
)
from .path import SizePath
from .portfolio import Portfolio, optimise, portfolio_on
from .ratio import has_a_budget, ratio_risk_limit, require_a_budget
from .restrictions import Restriction, allows_all_cash, restrictions_of
from .selection import allowed_sizes, best_size, lower_gamma, too_much_distrust, with_beta
from .sharpe_path import SharpePath, sharpe_to_win
from .uncertainty import SHAPES, Shape, gamma_limits, uncertainty_of, worst_case_shift

__all__ = [
    "ANY_RISK",
    "LEAST_TRADE",
    "NO_MANDATE",
    "SHAPES",
    "SLACK",
    "UNCONSTRAINED",
    "Constraints",
    "Exposure",
    "Group",
    "LeastRisk",
    "Limit",
    "Mandate",
    "MandatePath",
    "MaxReturn",
    "MaxSharpe",
    "MinRisk",
    "Model",
    "PaperModel",
    "Portfolio",
    "Restriction",
    "Setting",
    "Shape",
    "SharpePath",
    "SizePath",
    "Use",
    "allowed_sizes",
    "allows_all_cash",
    "best_size",
    "doubts_about_goal",
    "doubts_about_mandate",
    "gamma_limits",
    "has_a_budget",
    "limits_of",
    "lower_gamma",
    "optimise",
    "paper_model",
    "passes_screen",
    "portfolio_on",
    "ratio_risk_limit",
    "require_a_budget",
    "require_setting",
    "restrictions_of",
    "sharpe_to_win",
    "tolerance",
    "too_much_distrust",
    "uncertainty_of",
    "uses",
    "with_beta",
    "with_goal",
    "with_least_size",
    "worst_case_shift",
]
