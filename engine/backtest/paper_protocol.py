"""The out-of-sample experiment of the paper's section 6. Its figures are in percent a day."""

from dataclasses import replace

from ..models import MinRisk, Setting
from ..units import scale_rate, scale_root
from .plan import Plan, Rules, usual_rules

DAYS_A_YEAR = 252.0
RISK_FREE = 0.005
TARGET_OVER_RATE = 1.05
BETAS = (1e-6, 5e-7)
GAMMAS = (0.10, 0.15)


def paper_rules(periods_per_year: float) -> Rules:
    return replace(usual_rules(periods_per_year), drift=False, screen=True, skip_empty=True)


def paper_plan(periods_per_year: float, beta: float = BETAS[0], gamma: float = GAMMAS[0]) -> Plan:
    """The paper's whole table, with the cell of this daily β and γ as the headline."""
    daily = Setting(MinRisk((TARGET_OVER_RATE - 1) * RISK_FREE, gamma), beta)
    return Plan(
        daily.rescaled(DAYS_A_YEAR),
        paper_rules(periods_per_year),
        periods_per_year,
        scale_rate(RISK_FREE, DAYS_A_YEAR),
        betas=tuple(scale_rate(value, DAYS_A_YEAR) for value in BETAS),
        gammas=tuple(scale_root(value, DAYS_A_YEAR) for value in GAMMAS),
    )
