"""What either search gives: for every k, the best portfolio found with at most k holdings."""

from abc import ABC, abstractmethod
from typing import Self

from ..common import Flags, Floats, InfeasibleError, Ints
from ..market import Market
from .constraints import Constraints
from .models import Model, Setting


class SizePath(ABC):
    """A path of objectives by size, which is all that β and a cap on holdings need.

    The sequences are indexed by k, from 0 (all cash) to the number of assets allowed. A support is
    shorter than k where further assets add nothing. `sharpe` is that of each size's portfolio.
    """

    market: Market
    constraints: Constraints
    supports: tuple[Ints, ...]
    sharpe: Floats
    seconds: float

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__} of 1 to {self.max_size} holdings: Sharpe ratio up to "
            f"{self.sharpe.max():.3g}; {self.proven[1:].sum()} of {self.max_size} sizes proven>"
        )

    @property
    def min_size(self) -> int:
        """The number of pinned assets, which no smaller size can hold."""
        return len(self.constraints.always)

    @property
    def max_size(self) -> int:
        """The number of assets that may be held."""
        return len(self.supports) - 1

    @property
    def sizes(self) -> range:
        """The sizes worth showing: from the smallest portfolio to the last that gains anything."""
        return range(max(self.min_size, 1), len(self.supports[-1]) + 1)

    @property
    @abstractmethod
    def proven(self) -> Flags:
        """For each size, whether no portfolio beats the one found."""

    @property
    @abstractmethod
    def gap(self) -> Floats:
        """For each size, how much better a portfolio might still be, as a fraction."""

    @abstractmethod
    def values(self, model: Model) -> Floats:
        """f_k, the best objective found before β. It is infinite where no portfolio is known."""

    @abstractmethod
    def bounds(self, model: Model) -> Floats:
        """For each size, a value that f_k cannot be below."""

    @abstractmethod
    def direction(self, size: int) -> Floats:
        """The weights of a size's portfolio, one per asset of the market, up to their scale."""

    @abstractmethod
    def weights(self, size: int, model: Model) -> Floats:
        """The same weights as fractions of wealth, for a size that `has_optimum`."""

    @abstractmethod
    def decides(self, setting: Setting) -> bool:
        """Whether no more search could change the answer, be it a portfolio or infeasibility."""

    @abstractmethod
    def has_optimum(self, setting: Setting, size: int) -> bool:
        """Whether the portfolio of this size meets the setting."""

    @abstractmethod
    def why_no_optimum(self, setting: Setting, size: int) -> InfeasibleError:
        """The error to raise when the best size has no optimum."""

    @abstractmethod
    def rescaled(self, factor: float) -> Self:
        """The same path in a unit of time `factor` times as long."""
