"""The extra searches that price each restriction."""

from dataclasses import replace

from engine import Market, Portfolio, Setting, SharpePath, optimise
from engine.restrictions import (
    Lifted,
    lift_constraint,
    lift_limits,
    same_size,
    without_each_constraint,
)
from ui.choices import Choices
from ui.searches import SEARCHES, Watch
from ui.units import Units


def side_watches(
    market: Market, choices: Choices, path: SharpePath, setting: Setting
) -> dict[str, Watch]:
    """One for each restriction on assets. `market` and the filled `choices` are per year."""
    each = without_each_constraint(market, choices.constraints(market.names), choices.screen_gamma)
    return {
        label: Watch(SEARCHES.job(market, rest), same_size(path, setting), side=True)
        for label, rest in each
    }


def lift_each(
    sides: dict[str, Watch], path: SharpePath, current: Portfolio, units: Units
) -> tuple[Lifted, ...]:
    """`path`, `current` and the result are in `units`."""
    lifted = []
    for label, watch in sides.items():
        best = optimise(watch.job.path(), watch.setting)
        shown = replace(best, sharpe=units.shown("sharpe", best.sharpe))
        lifted.append(lift_constraint(label, shown, current))
    return (*lifted, *lift_limits(path, current))
