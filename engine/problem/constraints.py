"""Restrictions on what may be held. Unlike a setting, each needs a search of its own."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..common import EngineError, Flags, Floats, Ints
from ..market import Market
from .mandate import NO_MANDATE, Mandate


@dataclass(frozen=True)
class Constraints:
    """What may be held, and with a `mandate` how much. `always` and `never` hold positions in
    `Market.names`.

    >>> market = market_from_moments([3, 4], [[100, 0], [0, 100]], ["A", "B"])
    >>> list(solve(market, Setting(MaxReturn(5)), Constraints(never=frozenset({1}))).holdings)
    ['A']
    """

    long_only: bool = False
    always: frozenset[int] = frozenset()
    never: frozenset[int] = frozenset()
    mandate: Mandate = NO_MANDATE

    def universe(self, market: Market) -> Ints:
        """The assets that may be held, pinned ones included."""
        if not self.always | self.never <= set(range(market.n_assets)):
            raise EngineError(f"Pinned assets must be positions from 0 to {market.n_assets - 1}.")
        if both := self.always & self.never:
            names = ", ".join(market.names[i] for i in sorted(both))
            raise EngineError(
                f"{names} cannot be both always and never held. Take it off one of the lists."
            )
        self.mandate.require_names(market.names)
        return np.array([i for i in range(market.n_assets) if i not in self.never], dtype=np.int64)

    def among(self, names: Sequence[str], columns: Ints) -> "Constraints":
        """The same restrictions for a market that has only these columns of `names`, in order."""
        place = {column: i for i, column in enumerate(columns.tolist())}
        always, never = (
            frozenset(place[i] for i in assets if i in place)
            for assets in (self.always, self.never)
        )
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
        return replace(self, never=self.never | (failing - self.always))


UNCONSTRAINED = Constraints()


def passes_screen(market: Market, gamma: float) -> Flags:
    """The paper's Assumption 2, asset by asset: |r_i| / σ_i > γ."""
    return np.abs(market.asset_sharpe) > gamma
