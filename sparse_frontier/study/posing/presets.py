"""Ready mandates, fitted to the number of assets that can be held."""

import math
from dataclasses import fields, replace
from typing import Any

from sparse_frontier.data import ReturnsTable
from sparse_frontier.study.options import Choices, MandateOptions
from sparse_frontier.study.posing.tracking import possible_benchmarks

NONE, CUSTOM, TRACKING = "none", "custom", "tracking"
PRESETS = {
    NONE: "None (the paper's model)",
    "long-only": "Long-only fund",
    "130/30": "130/30",
    "neutral": "Market neutral",
    TRACKING: "Track an index",
    CUSTOM: "Custom",
}
TRACKING_HOLDINGS = 5


def with_preset(choices: Choices, preset: str, table: ReturnsTable) -> Choices:
    """The choices with this mandate in place of theirs. A custom one starts from what they have."""
    if preset == CUSTOM:
        return replace(choices, ignore_asset_limits=False)
    cleared = {
        field.name: getattr(MandateOptions(), field.name) for field in fields(MandateOptions)
    }
    if choices.benchmark and preset != TRACKING and choices.max_assets == TRACKING_HOLDINGS:
        choices = replace(choices, max_assets=None)  # that preset had set it
    changes: dict[str, Any] = cleared | {"long_only": False} | _limits(choices, preset, table)
    if preset == NONE:
        changes["ignore_asset_limits"] = replace(choices, ignore_asset_limits=False).asset_limits
        changes["least_risk"] = False
        changes["only"] = None
    if preset in (NONE, "neutral", TRACKING):  # they have no budget, or a goal of their own
        changes["max_sharpe"] = False
    if (preset == TRACKING) != bool(choices.benchmark):  # risk and return now mean something else
        changes |= dict.fromkeys(("risk_budget", "target", "gamma", "beta"))
        changes |= {"model": "max-return", "least_risk": False}
    if preset == TRACKING:
        changes |= {"model": "min-risk", "least_risk": True}
        changes["max_assets"] = choices.max_assets or max(
            TRACKING_HOLDINGS, choices.min_assets, len(choices.always)
        )
    return replace(choices, **changes)


def preset_of(choices: Choices, table: ReturnsTable) -> str:
    """The preset that these choices are, as far as their limits go."""
    if choices.benchmark:
        return TRACKING
    own = replace(MandateOptions.of(choices), ignore_asset_limits=False)
    if own == MandateOptions():
        return CUSTOM if choices.asset_limits or choices.only else NONE
    for preset in ("long-only", "130/30", "neutral"):
        ready = with_preset(choices, preset, table)
        if (MandateOptions.of(ready), ready.long_only) == (own, choices.long_only):
            return preset
    return CUSTOM


def _limits(choices: Choices, preset: str, table: ReturnsTable) -> dict[str, Any]:
    places = max(
        min(choices.max_assets or table.n_assets, len(set(table.names) - set(choices.never))), 1
    )
    required = max(choices.min_assets, len(choices.always), 1)

    def sizes(least: float, most: float) -> dict[str, float]:
        """Loosened where so few holdings could not be fully invested, or so many would not fit."""
        # A quarter more than equal weights need, so that there is still something to choose.
        most = most if places * most >= 100 else min(5.0 * math.ceil(25 / places), 100.0)
        return {"min_weight": min(least, math.floor(5000 / required) / 100), "max_weight": most}

    if preset == "long-only":
        return {"fully_invested": True, "long_only": True, **sizes(2.0, 20.0)}
    if preset == "130/30":
        return {"fully_invested": True, "max_gross": 160.0, **sizes(2.0, 15.0)}
    if preset == "neutral":
        return {"min_cash": 100.0, "max_cash": 100.0, "max_weight": 20.0, "max_gross": 200.0}
    if preset == TRACKING:
        benchmark = choices.benchmark or possible_benchmarks(table)[0]
        return {
            "benchmark": benchmark,
            "long_only": True,
            "min_weight": sizes(1.0, 100.0)["min_weight"],
        }
    return {}
