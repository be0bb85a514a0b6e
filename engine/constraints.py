"""Restrictions on what may be held. Unlike a setting, each needs a search of its own."""

from dataclasses import dataclass, replace

import numpy as np

from .arrays import Flags, Ints
from .errors import EngineError
from .market import Market


@dataclass(frozen=True)
class Constraints:
    """`always` and `never` hold positions in `Market.names`."""

    long_only: bool = False
    always: frozenset[int] = frozenset()
    never: frozenset[int] = frozenset()

    def universe(self, market: Market) -> Ints:
        """The assets that may be held, pinned ones included."""
        if not self.always | self.never <= set(range(market.n_assets)):
            raise EngineError(f"Pinned assets must be positions from 0 to {market.n_assets - 1}.")
        if both := self.always & self.never:
            names = ", ".join(market.names[i] for i in sorted(both))
            raise EngineError(
                f"{names} cannot be both always and never held. Take it off one of the lists."
            )
        return np.array([i for i in range(market.n_assets) if i not in self.never], dtype=np.int64)

    def screened(self, market: Market, gamma: float) -> "Constraints":
        """Also exclude the assets that fail the paper's screen, unless they are pinned."""
        failing = frozenset(np.flatnonzero(~passes_screen(market, gamma)).tolist())
        return replace(self, never=self.never | (failing - self.always))


UNCONSTRAINED = Constraints()


def passes_screen(market: Market, gamma: float) -> Flags:
    """The paper's Assumption 2, asset by asset: |r_i| / σ_i > γ."""
    return np.abs(market.asset_sharpe) > gamma
