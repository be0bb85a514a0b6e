"""What each restriction costs: the Sharpe ratio with that one lifted and the others kept."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from .constraints import Constraints
from .errors import InfeasibleError
from .market import Market
from .models import MaxReturn, Setting
from .path import SharpePath
from .portfolio import Portfolio, optimise
from .selection import best_size


@dataclass(frozen=True)
class Lifted:
    """The best Sharpe ratio found without a restriction, and with how many holdings."""

    restriction: str
    sharpe: float
    n_held: int
    proven: bool


def without_each_constraint(
    market: Market, constraints: Constraints, screen_gamma: float | None
) -> Iterator[tuple[str, Constraints]]:
    """Each restriction on assets by name, with the constraints that remain without it.

    `constraints` are unscreened, and `screen_gamma` is None if the screen is off.
    """

    def screened(rest: Constraints) -> Constraints:
        return rest if screen_gamma is None else rest.screened(market, screen_gamma)

    def some(assets: frozenset[int]) -> str:
        names = [market.names[i] for i in sorted(assets)]
        return ", ".join(names) if len(names) <= 3 else f"{len(names)} assets"

    if constraints.long_only:
        yield "Long only", screened(replace(constraints, long_only=False))
    if constraints.always:
        rest = replace(constraints, always=frozenset())
        yield f"Always hold {some(constraints.always)}", screened(rest)
    if constraints.never:
        rest = replace(constraints, never=frozenset())
        yield f"Never hold {some(constraints.never)}", screened(rest)
    if screen_gamma is not None:
        yield "Screen out weak assets", constraints


def same_size(path: SharpePath, setting: Setting) -> Setting:
    """Asks for the best Sharpe ratio with as many holdings as `setting` has, in any unit."""
    return Setting(MaxReturn(1.0), max_assets=max(best_size(path, setting)[0], 1))


def lift_constraint(label: str, best: Portfolio, current: Portfolio) -> Lifted:
    """`best` answers `same_size` without the restriction."""
    # The current portfolio is still allowed, however young the other search is.
    sharpe = max(best.sharpe, current.sharpe)
    return Lifted(label, sharpe, len(best.support), best.proven and current.proven)


def lift_limits(path: SharpePath, current: Portfolio) -> Iterator[Lifted]:
    """The limits on the number of holdings, which need no other path."""
    for label, setting in without_each_limit(current.setting):
        try:
            best = optimise(path, setting)
        except InfeasibleError:
            continue
        yield Lifted(label, best.sharpe, len(best.support), best.proven and current.proven)


def without_each_limit(setting: Setting) -> Iterator[tuple[str, Setting]]:
    if setting.max_assets:
        yield f"At most {setting.max_assets} held", replace(setting, max_assets=None)
    if setting.min_assets:
        yield f"At least {setting.min_assets} held", replace(setting, min_assets=0)
