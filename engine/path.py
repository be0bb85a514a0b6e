"""The Sharpe path: for every k, the best Sharpe ratio h_k of at most k assets."""

from dataclasses import dataclass, replace

from .arrays import Flags, Floats, Ints, frozen
from .constraints import Constraints
from .market import Market
from .units import scale_root


@dataclass(frozen=True, eq=False)
class SharpePath:
    """The sequences are indexed by k, from 0 (all cash) to the number of assets allowed.

    `supports[k]` reaches `sharpe[k]`, and no support of that size exceeds `sharpe_bound[k]`. A
    support is shorter than k where further assets add nothing. Sizes below `min_size` cannot hold
    the pinned assets, and have zeros and empty supports.
    """

    market: Market
    constraints: Constraints
    supports: tuple[Ints, ...]
    sharpe: Floats
    sharpe_bound: Floats
    net_exposure: Floats  # the sum of each support's weights at volatility 1
    seconds: float = 0.0

    @property
    def min_size(self) -> int:
        return len(self.constraints.always)

    @property
    def max_size(self) -> int:
        return len(self.supports) - 1

    @property
    def sizes(self) -> range:
        """The sizes worth showing: from the smallest portfolio to the last that gains anything."""
        return range(max(self.min_size, 1), len(self.supports[-1]) + 1)

    @property
    def proven(self) -> Flags:
        return self.sharpe_bound <= self.sharpe

    @property
    def gap(self) -> Floats:
        """How far above the best Sharpe ratio found the true one may lie, as a fraction of it."""
        return (self.sharpe_bound - self.sharpe) / self.sharpe.clip(min=1e-300)

    def rescaled(self, factor: float) -> "SharpePath":
        """The same path in a unit of time `factor` times as long."""
        return replace(
            self,
            market=self.market.rescaled(factor),
            sharpe=frozen(scale_root(self.sharpe, factor)),
            sharpe_bound=frozen(scale_root(self.sharpe_bound, factor)),
            net_exposure=frozen(scale_root(self.net_exposure, 1 / factor)),
        )
