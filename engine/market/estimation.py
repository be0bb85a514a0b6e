"""A market estimated from a history of returns."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from numpy.typing import ArrayLike

from ..common import EngineError, Floats, frozen
from .covariance import estimate_covariance
from .labels import Names, align, read_labelled
from .market import Market
from .means import MEANS, shrink_means, shrinkage_note

MIN_PERIODS = 3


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
    labels, table = _history(returns, names)
    if not 0 < periods_per_unit < math.inf:
        raise EngineError("The number of periods in a unit of time must be positive.")
    if isinstance(mean, str) and mean not in MEANS:
        raise EngineError(
            f"Unknown mean {mean!r}. Choose from {', '.join(MEANS)}, or pass expected returns."
        )
    matrix, factors, notes = estimate_covariance(table, labels, covariance)
    per_period = Market(
        labels, table.mean(axis=0), matrix, n_periods=len(table), notes=notes, factors=factors
    )
    market = replace(per_period.rescaled(periods_per_unit), risk_free=risk_free)
    if not isinstance(mean, str):
        return replace(market, mean=frozen(_given(mean, labels)))
    if mean == "sample":
        return market
    excess, weight = shrink_means(market.excess_mean / periods_per_unit, matrix, len(table))
    return replace(
        market,
        mean=frozen(excess * periods_per_unit + risk_free),
        mean_shrinkage=weight,
        notes=(*notes, shrinkage_note(weight)),
    )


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
