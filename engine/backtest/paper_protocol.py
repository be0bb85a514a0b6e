"""The out-of-sample experiment of the paper's section 6. Its figures are in percent a day."""

from dataclasses import replace

from .plan import Rules, usual_rules

DAYS_A_YEAR = 252.0
RISK_FREE = 0.005
TARGET_OVER_RATE = 1.05
BETAS = (1e-6, 5e-7)
GAMMAS = (0.10, 0.15)


def paper_rules(periods_per_year: float) -> Rules:
    return replace(usual_rules(periods_per_year), drift=False, screen=True, skip_empty=True)
