"""How a history of returns becomes a market."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..common import (
    NO_FIGURES,
    EngineError,
    Floats,
    FrozenMap,
    Remark,
    Remedy,
    frozen,
    require_number,
    require_type,
    warn_of_units,
)
from .covariance import estimate_covariance
from .doubts import doubts_about_returns
from .labels import Names, align, read_labelled
from .market import Market
from .means import (
    View,
    equal_sharpe_means,
    implied_means,
    implied_note,
    shrink_means,
    shrinkage_note,
    with_views,
)
from .moments import market_from_moments
from .units import Unit, percent_in

MIN_PERIODS = 3
MEANS = ("sample", "shrunk", "implied", "equal-sharpe", "given")


@dataclass(frozen=True)
class Estimator:
    """Every choice about estimates. The market, each held-out fit and each window use one alike.

    Figures are in percent per unit of time, which is `periods_per_unit` rows. `given_means` are the
    total returns that the mean "given" takes. The mean "implied" gives the `market_weights`, or
    else equal ones, the `premium` above cash. `views` move whichever means are chosen.
    """

    risk_free: float = 0.0
    periods_per_unit: float = 1.0
    covariance: str = "sample"
    mean: str = "sample"
    given_means: FrozenMap = NO_FIGURES
    market_weights: FrozenMap = NO_FIGURES
    premium: float = 0.0
    views: tuple[View, ...] = ()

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
        """From moments per period. `mean` may be NaN unless the estimator `reads_means`."""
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
        stated = periods * mean if self.reads_means else [0.0] * len(names)
        market = market_from_moments(stated, periods * covariance, names, risk_free=self.risk_free)
        return self._with_means(replace(market, periods_per_unit=periods))

    @property
    def reads_means(self) -> bool:
        return self.mean not in ("given", "implied")

    def _with_means(self, market: Market) -> Market:
        prior = self._with_prior(market)
        return _with_excess(prior, with_views(prior, self.views)) if self.views else prior

    def _with_prior(self, market: Market) -> Market:
        if self.mean == "given":
            return replace(market, mean=frozen(_given(self.given_means, market.names)))
        if self.mean == "equal-sharpe":
            return _with_excess(market, equal_sharpe_means(market))
        if self.mean == "implied":
            weights = np.array([self.market_weights.get(name, 0.0) for name in market.names])
            weights = weights if weights.any() else np.ones(market.n_assets)
            implied = _with_excess(market, implied_means(market.covariance, weights, self.premium))
            return replace(
                implied,
                notes=(*market.notes, Remark(implied_note(weights, bool(self.market_weights)))),
            )
        if self.mean == "shrunk":
            length = (market.n_periods or 0) / self.periods_per_unit
            excess, weight = shrink_means(market.excess_mean, market.covariance, length)
            notes = (*market.notes, Remark(shrinkage_note(weight)))
            return replace(_with_excess(market, excess), mean_shrinkage=weight, notes=notes)
        return market

    @property
    def hindsight(self) -> str | None:
        """What a test on history should say of the figures that it was given."""
        if self.mean == "implied" and self.market_weights:
            return (
                "The market weights are today's, so they know which assets grew: that is hindsight."
            )
        return None

    def require_no_hindsight(self, tested: str) -> None:
        """`tested` follows "cannot be", as "backtested" does."""
        if self.mean == "given" or self.views:
            what, remedy = "Your views", Remedy.of("Leave out the views", view=None)
            if self.mean == "given":
                what = "Your own expected returns"
                remedy = Remedy.of("Use the sample means", mean="sample")
            raise EngineError(
                f"{what} cannot be {tested}: they were written with this history known, so every "
                "fit would see its future.",
                remedy,
            )


def _with_excess(market: Market, excess: Floats) -> Market:
    return replace(market, mean=frozen(excess + market.risk_free))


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
    unit: Unit = "percent",
) -> Market:
    """Estimate a market from a history of simple returns.

    A `UnitsWarning` says so if they look like prices, or to be in another unit.

    Args:
        returns: A row for each period and a column for each of N assets, with nothing missing.
        names: N names. A DataFrame's columns are the default.
        risk_free: The return on cash, per unit of time.
        periods_per_unit: The rows in a unit of time: 252 to work per year with daily rows.
        covariance: "sample", "ledoit-wolf", "oas", "exponential" or "factor".
        mean: "sample", "shrunk", "equal-sharpe", or your own N expected total returns per unit of
            time, in order or by name.
        unit: Of `returns`, `risk_free` and your own means: 5% is 5 in "percent" and 0.05 in
            "fraction".

    Returns:
        A `Market`, which is in percent per unit of time either way. So are the goals set on it.

    >>> estimate_market([[1, 0], [2, 3], [0, 3]], ["A", "B"], periods_per_unit=12).mean.tolist()
    [12.0, 24.0]
    >>> estimate_market([[0.01], [0.02], [-0.06]], unit="fraction").mean.tolist()
    [-1.0]
    """
    scale = percent_in(unit)
    require_number(risk_free, "risk_free")
    require_number(periods_per_unit, "periods_per_unit")
    require_type(
        covariance, str, "covariance", "a method's name; market_from_moments takes a matrix"
    )
    plain = ("sample", "shrunk", "equal-sharpe")
    if isinstance(mean, str) and mean not in plain:
        raise EngineError(
            f"Unknown mean {mean!r}. Choose from {', '.join(plain)}, or pass expected returns."
        )
    labels, table = _history(returns, names)
    percent = scale * table
    method = mean if isinstance(mean, str) else "sample"
    market = Estimator(scale * risk_free, periods_per_unit, covariance, method).fit(percent, labels)
    if not isinstance(mean, str):
        market = replace(market, mean=frozen(scale * _given(mean, market.names)))
    warn_of_units(lambda: doubts_about_returns(percent, market, unit))
    return market


def _history(returns: ArrayLike, names: Sequence[str] | None) -> tuple[Names, Floats]:
    history = read_labelled(returns, "returns", by_row=False)
    shape = history.values.shape
    if len(shape) != 2 or shape[1] == 0:
        raise EngineError("Returns must be a table with a row per period and a column per asset.")
    if shape[0] < MIN_PERIODS:
        raise EngineError(
            f"A covariance needs at least {MIN_PERIODS} periods of returns, and there are "
            f"{shape[0]}. Use a longer history."
        )
    labels, (table,) = align(names, shape[1], history)
    return labels, table


def _given(mean: ArrayLike | Mapping[str, float], names: Names) -> Floats:
    vector = read_labelled(mean, "expected returns").ordered(names)
    if vector.shape != (len(names),):
        raise EngineError(f"{len(names)} assets need {len(names)} expected returns.")
    return vector
