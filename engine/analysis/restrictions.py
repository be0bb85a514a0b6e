"""What each restriction costs: the answer with that one lifted and the others kept."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ..market import Market
from ..problem import Constraints, MaxReturn, Portfolio, Setting, SizePath, best_size


@dataclass(frozen=True)
class Lifted:
    """The best Sharpe ratio found without a restriction, and with how many holdings."""

    restriction: str
    sharpe: float
    n_held: int
    proven: bool


@dataclass(frozen=True)
class Relief:
    """The problem that is left when one restriction is lifted."""

    restriction: str
    constraints: Constraints
    setting: Setting
    same_size: bool = False  # it asks for the best Sharpe ratio at the current number of holdings

    def priced(self, best: Portfolio, current: Portfolio) -> Lifted:
        """`best` answers this problem, in the units of `current`."""
        # The current portfolio is still allowed, however young the other search is.
        sharpe = max(best.sharpe, current.sharpe) if self.same_size else best.sharpe
        return Lifted(self.restriction, sharpe, len(best.support), best.proven and current.proven)


def reliefs(
    path: SizePath, setting: Setting, given: Constraints, screen_gamma: float | None
) -> list[Relief]:
    """One for each restriction in force.

    `given` are the constraints before screening, and `screen_gamma` is None if the screen is off.
    """
    same_size = Setting(MaxReturn(1.0), max_assets=max(best_size(path, setting)[0], 1))
    on_assets = _without_each_constraint(path.market, given, screen_gamma)
    return [
        *(Relief(label, rest, same_size, same_size=True) for label, rest in on_assets),
        *(Relief(label, path.constraints, rest) for label, rest in _without_each_limit(setting)),
    ]


def _without_each_constraint(
    market: Market, constraints: Constraints, screen_gamma: float | None
) -> Iterator[tuple[str, Constraints]]:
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


def _without_each_limit(setting: Setting) -> Iterator[tuple[str, Setting]]:
    if setting.max_assets:
        yield f"At most {setting.max_assets} held", replace(setting, max_assets=None)
    if setting.min_assets:
        yield f"At least {setting.min_assets} held", replace(setting, min_assets=0)
