"""Noticing figures given as fractions, which most libraries take, where percent is meant."""

from sparse_frontier.data.common import Urgent
from sparse_frontier.study.options import Choices
from sparse_frontier.study.sharing.keywords import Keywords, Spelling

# Below these, in percent and per year, a figure is more likely a fraction than meant.
_SUSPECT_BELOW = {
    "risk_budget": 0.5,
    "target": 0.5,
    "risk_free": 0.1,
    "market_premium": 0.2,
    "min_weight": 0.1,
    "max_weight": 0.6,
    "max_group": 1.0,
    "max_gross": 5.0,
    "max_turnover": 1.0,
}


def unit_doubts(choices: Choices, keywords: Keywords, spelling: Spelling) -> list[str]:
    """A warning for each keyword that looks like a fraction. Figures per period are all small."""
    doubts: list[str] = []
    for name, least in _SUSPECT_BELOW.items():
        value = getattr(choices, name)
        per_period = choices.units == "period" and not name.startswith(("min_", "max_"))
        if name in keywords and value and 0 < value < least and not per_period:
            in_percent = float(f"{100 * value:.12g}")
            doubts.append(
                Urgent(
                    f"{spelling.name(name)} is in percent, so {value:g} is {value:g}%. For "
                    f"{in_percent:g}%, give {in_percent:g}."
                )
            )
    return doubts
