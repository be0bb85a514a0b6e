"""Restrictions on what may be held. Unlike a setting, each needs a search of its own."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any

import numpy as np

from ..common import EngineError, Flags, Floats, Ints, require_type, wrong_type
from ..market import Market
from .mandate import NO_MANDATE, Mandate

Pins = Iterable[str | int] | str


@dataclass(frozen=True, init=False)
class Constraints:
    """What may be held, and with a `mandate` how much.

    Args:
        long_only: Whether short sales are forbidden.
        always: The assets that must be held, by name or by position in `Market.names`.
        never: The assets that must not be held, likewise.
        mandate: Limits on the weights, as fractions of wealth.

    >>> market = market_from_moments([3, 4], [[100, 0], [0, 100]], ["A", "B"])
    >>> list(solve(market, Setting(MaxReturn(5)), Constraints(never=["B"])).holdings)
    ['A']
    """

    long_only: bool = False
    # Every search starts with `by_position`, so the rest of the engine meets no names here.
    always: frozenset[int] = frozenset()
    never: frozenset[int] = frozenset()
    mandate: Mandate = NO_MANDATE

    def __init__(
        self,
        long_only: bool = False,
        always: Pins = frozenset(),
        never: Pins = frozenset(),
        mandate: Mandate = NO_MANDATE,
    ) -> None:
        require_type(long_only, int | np.bool_, "long_only", "True or False; limits go in mandate=")
        require_type(mandate, Mandate, "mandate", "a Mandate, such as Mandate(max_weight=0.2)")
        object.__setattr__(self, "long_only", long_only)
        object.__setattr__(self, "always", _pins(always, "always"))
        object.__setattr__(self, "never", _pins(never, "never"))
        object.__setattr__(self, "mandate", mandate)

    def by_position(self, names: Sequence[str]) -> "Constraints":
        """The same restrictions, with each pin that is a name replaced by its place in `names`."""
        if not any(isinstance(pin, str) for pin in self.always | self.never):
            return self
        always = frozenset(_position(pin, names) for pin in self.always)
        never = frozenset(_position(pin, names) for pin in self.never)
        return replace(self, always=always, never=never)

    def universe(self, market: Market) -> Ints:
        """The assets that may be held, pinned ones included."""
        pins = self.by_position(market.names)
        if not pins.always | pins.never <= set(range(market.n_assets)):
            raise EngineError(
                f"Pinned assets must be names, or positions from 0 to {market.n_assets - 1}."
            )
        both = pins.always & pins.never
        if both:
            names = ", ".join(market.names[i] for i in sorted(both))
            raise EngineError(
                f"{names} cannot be both always and never held. Take it off one of the lists."
            )
        self.mandate.require_names(market.names)
        return np.array([i for i in range(market.n_assets) if i not in pins.never], dtype=np.int64)

    def among(self, names: Sequence[str], columns: Ints) -> "Constraints":
        """The same restrictions for a market that has only these columns of `names`, in order."""
        place = {column: i for i, column in enumerate(columns.tolist())}
        pins = self.by_position(names)
        always = frozenset(place[i] for i in pins.always if i in place)
        never = frozenset(place[i] for i in pins.never if i in place)
        mandate = self.mandate.among([names[column] for column in place])
        return replace(self, always=always, never=never, mandate=mandate)

    def with_betas(self, names: Sequence[str], rows: Floats, index: Floats | None) -> "Constraints":
        return replace(self, mandate=self.mandate.with_betas(names, rows, index))

    def rescaled(self, factor: float) -> "Constraints":
        """The same restrictions in a unit of time `factor` times as long."""
        return replace(self, mandate=self.mandate.rescaled(factor))

    def screened(self, market: Market, gamma: float) -> "Constraints":
        """Also exclude the assets that fail the paper's screen, unless they are pinned."""
        failing = frozenset(np.flatnonzero(~passes_screen(market, gamma)).tolist())
        pins = self.by_position(market.names)
        return replace(pins, never=pins.never | (failing - pins.always))


def _pins(given: Pins, name: str) -> frozenset[Any]:
    wanted = "a list of the assets' names or positions"
    require_type(given, Iterable, name, wanted)
    pins = [given] if isinstance(given, str) else list(given)
    for pin in pins:
        if isinstance(pin, bool) or not isinstance(pin, str | int | np.integer):
            raise wrong_type(pin, f"{name}[...]", "an asset's name or position")
    return frozenset(pins)


def _position(pin: str | int, names: Sequence[str]) -> int:
    if not isinstance(pin, str):
        return pin
    if pin in names:
        return names.index(pin)
    close = get_close_matches(pin.upper(), names, n=1) or get_close_matches(pin, names, n=1)
    remedy = f"Did you mean {close[0]}?" if close else "Correct the name, or leave it out."
    raise EngineError(f"{pin} is pinned, but the market has no such asset. {remedy}")


UNCONSTRAINED = Constraints()


def passes_screen(market: Market, gamma: float) -> Flags:
    """The paper's Assumption 2, asset by asset: |r_i| / σ_i > γ."""
    return np.abs(market.asset_sharpe) > gamma
