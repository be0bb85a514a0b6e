"""What each restriction costs: the Sharpe ratio with that one lifted and the others kept."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from engine import (
    InfeasibleError,
    Market,
    MaxReturn,
    Portfolio,
    Setting,
    SharpePath,
    optimise,
)
from engine.selection import best_size
from ui.choices import Choices
from ui.searches import SEARCHES, Watch
from ui.text import count
from ui.units import Units


@dataclass(frozen=True)
class Lifted:
    """The best Sharpe ratio found without a restriction, and with how many holdings."""

    restriction: str
    sharpe: float
    n_held: int
    proven: bool


def side_watches(
    market: Market, choices: Choices, path: SharpePath, setting: Setting
) -> dict[str, Watch]:
    """One more search for each restriction on assets, at the current number of holdings.

    `market` and the filled `choices` are per year.
    """
    size = max(best_size(path, setting)[0], 1)
    best_of_size = Setting(MaxReturn(1.0), max_assets=size)
    return {
        label: Watch(SEARCHES.job(market, without.screened(market)), best_of_size, side=True)
        for label, without in _without_each(choices)
    }


def _without_each(choices: Choices) -> Iterator[tuple[str, Choices]]:
    if choices.long_only:
        yield "Long only", replace(choices, long_only=False)
    if choices.always:
        yield f"Always hold {_some(choices.always)}", replace(choices, always=())
    if choices.never:
        yield f"Never hold {_some(choices.never)}", replace(choices, never=())
    if choices.screen:
        yield "Screen out weak assets", replace(choices, screen=False)


def _some(names: Sequence[str]) -> str:
    return ", ".join(names) if len(names) <= 3 else count(len(names), "asset")


def lift_each(
    sides: dict[str, Watch], path: SharpePath, current: Portfolio, units: Units
) -> tuple[Lifted, ...]:
    """`path`, `current` and the result are in `units`."""
    lifted = []
    for label, watch in sides.items():
        best = optimise(watch.job.path(), watch.setting)
        # Lifting a restriction keeps the current portfolio allowed, however young the search is.
        sharpe = max(units.shown("sharpe", best.sharpe), current.sharpe)
        lifted.append(Lifted(label, sharpe, len(best.support), best.proven and current.proven))
    for label, setting in _without_each_limit(current.setting):
        try:
            best = optimise(path, setting)
        except InfeasibleError:
            continue
        lifted.append(Lifted(label, best.sharpe, len(best.support), best.proven and current.proven))
    return tuple(lifted)


def _without_each_limit(setting: Setting) -> Iterator[tuple[str, Setting]]:
    if setting.max_assets:
        yield f"At most {count(setting.max_assets, 'holding')}", replace(setting, max_assets=None)
    if setting.min_assets:
        yield f"At least {count(setting.min_assets, 'holding')}", replace(setting, min_assets=0)
