"""Noticing figures given as fractions, which most libraries take, where percent is meant."""

from collections.abc import Iterator

from sparse_frontier.data import ReturnsTable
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
    "max_active_group": 0.25,
    "max_gross": 5.0,
    "max_turnover": 1.0,
    "min_cash": 0.25,
    "max_cash": 0.25,
}


def unit_doubts(
    choices: Choices, keywords: Keywords, table: ReturnsTable, spelling: Spelling
) -> list[str]:
    """A warning for each keyword that looks like a fraction."""
    doubts: list[str] = []
    for name, value in _suspects(choices, table.n_assets):
        if name in keywords:
            in_percent = float(f"{100 * value:.12g}")
            doubts.append(
                Urgent(
                    f"{spelling.name(name)} is in percent, so {value:g} is {value:g}%. For "
                    f"{in_percent:g}%, give {in_percent:g}."
                )
            )
    return doubts


def _suspects(choices: Choices, n_assets: int) -> Iterator[tuple[str, float]]:
    for name, least in _SUSPECT_BELOW.items():
        value = getattr(choices, name) or 0.0
        # Figures per period are all small.
        per_period = choices.units == "period" and not name.startswith(("min_", "max_"))
        # A cap of 1% is usual among hundreds of assets, and among a few it means "all".
        cannot_invest = name == "max_weight" and value <= 1 and value * n_assets < 100
        if value > 0 and (value < least or cannot_invest) and not per_period:
            yield name, value
    sides = [side or 0.0 for limit in choices.group for side in (limit.least, limit.most)]
    if 0 < max(sides, default=0.0) < _SUSPECT_BELOW["max_group"]:
        yield "group", max(sides)
