"""How a history of returns becomes a market."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from numpy.typing import ArrayLike

from ..common import NO_FIGURES, EngineError, Floats, FrozenMap, Remark, Remedy, frozen
from .covariance import estimate_covariance
from .labels import Names, align, read_labelled
from .market import Market
from .means import shrink_means, shrinkage_note
from .moments import market_from_moments

MIN_PERIODS = 3
MEANS = ("sample", "shrunk", "given")


@dataclass(frozen=True)
class Estimator:
    """Every choice about estimates. The market, each held-out fit and each window use one alike.

    Figures are in percent per unit of time, which is `periods_per_unit` rows. `given_means` are the
    total returns that the mean "given" takes.
    """

    risk_free: float = 0.0
    periods_per_unit: float = 1.0
    covariance: str = "sample"
    mean: str = "sample"
    given_means: FrozenMap = NO_FIGURES

    def __post_init__(self) -> None:
        if not 0 < self.periods_per_unit < math.inf:
            raise EngineError("The number of periods in a unit of time must be positive.")
        if self.mean not in MEANS:
            raise EngineError(f"Unknown mean {self.mean!r}. Choose from {', '.join(MEANS)}.")

    def fit(self, returns: ArrayLike, names: Sequence[str] | None = None) -> Market:
        """From simple returns in percent, rows × N."""
        labels, table = _history(returns, names)
        risk = estimate_covariance(table, labels, self.covariance)
        per_period = Market(
            labels,
            table.mean(axis=0),
            risk.matrix,
            n_periods=len(table),
            notes=risk.notes,
            factors=risk.factors,
            covariance_replaced=risk.replaced,
        )
        market = per_period.rescaled(self.periods_per_unit)
        return self._with_means(replace(market, risk_free=self.risk_free))

    def from_moments(self, mean: Floats, covariance: Floats, names: Sequence[str]) -> Market:
        """From moments per period. Only the mean "sample" uses `mean`, which may then be NaN."""
        if self.covariance != "sample":
            raise needs_history(
                f"The {self.covariance} covariance",
                Remedy.of("Use the file's covariance", covariance="sample"),
            )
        if self.mean == "shrunk":
            raise needs_history(
                "Shrinking the means", Remedy.of("Use the file's means", mean="sample")
            )
        periods = self.periods_per_unit
        stated = periods * mean if self.mean == "sample" else [0.0] * len(names)
        market = market_from_moments(stated, periods * covariance, names, risk_free=self.risk_free)
        return self._with_means(replace(market, periods_per_unit=periods))

    def _with_means(self, market: Market) -> Market:
        if self.mean == "given":
            return replace(market, mean=frozen(_given(self.given_means, market.names)))
        if self.mean == "sample":
            return market
        years = (market.n_periods or 0) / self.periods_per_unit
        excess, weight = shrink_means(market.excess_mean, market.covariance, years)
        return replace(
            market,
            mean=frozen(excess + self.risk_free),
            mean_shrinkage=weight,
            notes=(*market.notes, Remark(shrinkage_note(weight))),
        )

    def require_no_hindsight(self, tested: str) -> None:
        """`tested` follows "cannot be", as "backtested" does."""
        if self.mean == "given":
            raise EngineError(
                f"Your own expected returns cannot be {tested}: they were written with this "
                "history known, so every fit would see its future.",
                Remedy.of("Use the sample means", mean="sample"),
            )


def needs_history(purpose: str, remedy: Remedy) -> EngineError:
    """`purpose` starts the sentence, as in "A backtest"."""
    cause = f"{purpose} needs a history, and this market is given by its moments alone."
    return EngineError(cause, remedy)


def estimate_market(
    returns: ArrayLike,
    names: Sequence[str] | None = None,
    *,
    risk_free: float = 0.0,
    periods_per_unit: float = 1.0,
    covariance: str = "sample",
    mean: str | ArrayLike | Mapping[str, float] = "sample",
) -> Market:
    """Estimate a market from simple returns in percent, one row per period.

    `risk_free` and the result are per unit of time: pass `periods_per_unit=252` to work per year
    with daily rows. `returns` is rows × N, and the columns of a DataFrame name the assets.
    `covariance` names the estimator. `mean` is "sample", "shrunk", or your own N expected total
    returns per unit of time, in order or by name.

    >>> estimate_market([[1, 0], [2, 3], [0, 3]], ["A", "B"], periods_per_unit=12).mean.tolist()
    [12.0, 24.0]
    """
    if isinstance(mean, str):
        return Estimator(risk_free, periods_per_unit, covariance, mean).fit(returns, names)
    market = Estimator(risk_free, periods_per_unit, covariance).fit(returns, names)
    return replace(market, mean=frozen(_given(mean, market.names)))


def _history(returns: ArrayLike, names: Sequence[str] | None) -> tuple[Names, Floats]:
    history = read_labelled(returns, "returns", by_row=False)
    shape = history.values.shape
    if len(shape) != 2 or shape[1] == 0:
        raise EngineError("Returns must be a table with a row per period and a column per asset.")
    if shape[0] < MIN_PERIODS:
        raise EngineError(
            f"A covariance needs at least {MIN_PERIODS} rows of returns, and there are "
            f"{shape[0]}. Use a longer history."
        )
    labels, (table,) = align(names, shape[1], history)
    return labels, table


def _given(mean: ArrayLike | Mapping[str, float], names: Names) -> Floats:
    vector = read_labelled(mean, "expected returns").ordered(names)
    if vector.shape != (len(names),):
        raise EngineError(f"{len(names)} assets need {len(names)} expected returns.")
    return vector
