"""A market given by its moments, as textbooks and risk systems state them."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..common import EngineError, Floats, frozen, require_number, warn_of_units
from .covariance import conditioning_notes
from .doubts import doubts_about_moments
from .labels import align, read_labelled
from .market import Market
from .units import Unit, percent_in


def market_from_moments(
    mean: ArrayLike | Mapping[str, float],
    covariance: ArrayLike,
    names: Sequence[str] | None = None,
    *,
    risk_free: float = 0.0,
    volatility: ArrayLike | Mapping[str, float] | None = None,
    unit: Unit = "percent",
) -> Market:
    """A market from your own means and covariance, per any one unit of time. Nothing is shrunk.

    Inputs with labels, such as a Series and a DataFrame, are paired by label and name the assets.
    A `UnitsWarning` says so if the figures look to be in another unit.

    Args:
        mean: The N expected total returns.
        covariance: N × N, in `unit` squared. With `volatility`, it holds correlations instead.
        names: N names, in place of the labels.
        risk_free: The return on cash.
        volatility: The N volatilities, where the matrix holds correlations.
        unit: Of every figure above: 5% is 5 in "percent" and 0.05 in "fraction".

    Returns:
        A `Market`, which is in percent either way.

    >>> market_from_moments([6, 9], [[100, 30], [30, 400]], ["A", "B"]).volatility.tolist()
    [10.0, 20.0]
    >>> market_from_moments([6, 9], [[1, 0.5], [0.5, 1]], volatility=[10, 20]).covariance.tolist()
    [[100.0, 100.0], [100.0, 400.0]]
    """
    scale = percent_in(unit)
    require_number(risk_free, "risk_free")
    what = "covariance" if volatility is None else "correlation"
    inputs = [read_labelled(mean, "means"), read_labelled(covariance, f"{what}s")]
    n_assets = inputs[0].values.size
    if n_assets == 0 or [each.values.shape for each in inputs] != [(n_assets,), (n_assets,) * 2]:
        raise EngineError(f"N means need an N × N {what}, with N at least 1.")
    if len(inputs[1].axes) == 1:  # a matrix labelled on one side is in that order on both
        inputs[1].axes.update(dict.fromkeys((0, 1), *inputs[1].axes.values()))
    if volatility is not None:
        inputs.append(read_labelled(volatility, "volatilities"))
        if inputs[2].values.shape != (n_assets,) or (inputs[2].values <= 0).any():
            raise EngineError(f"{n_assets} means need {n_assets} positive volatilities.")
    labels, (vector, matrix, *volatilities) = align(names, n_assets, *inputs)
    if np.abs(matrix - matrix.T).max() > 1e-10 * np.abs(matrix).max():
        raise EngineError(f"The {what} is not symmetric. Check how it was computed.")
    if volatilities:
        matrix = _covariance(matrix, *volatilities)
    matrix = scale**2 * (matrix + matrix.T) / 2
    notes = conditioning_notes(matrix, labels)
    market = Market(labels, frozen(scale * vector), frozen(matrix), scale * risk_free, notes=notes)
    warn_of_units(lambda: doubts_about_moments(market, unit))
    return market


def _covariance(correlation: Floats, volatility: Floats) -> Floats:
    if np.abs(np.diag(correlation) - 1).max() > 1e-6 or np.abs(correlation).max() > 1 + 1e-6:
        raise EngineError(
            "With volatilities, the matrix must hold correlations: 1 on the diagonal, and from −1 "
            "to 1 elsewhere. For a covariance, leave the volatilities out."
        )
    return correlation * np.outer(volatility, volatility)
