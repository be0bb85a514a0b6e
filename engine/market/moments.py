"""A market given by its moments, as textbooks and risk systems state them."""

from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ..common import EngineError, Floats, frozen
from .covariance import conditioning_notes
from .labels import align, read_labelled
from .market import Market

_PERCENT_IN = {"percent": 1.0, "fraction": 100.0}


def market_from_moments(
    mean: ArrayLike | Mapping[str, float],
    covariance: ArrayLike,
    names: Sequence[str] | None = None,
    *,
    risk_free: float = 0.0,
    volatility: ArrayLike | Mapping[str, float] | None = None,
    unit: Literal["percent", "fraction"] = "percent",
) -> Market:
    """A market from your own N mean total returns and N × N covariance. Nothing is shrunk.

    With N `volatility` figures, the matrix holds correlations instead. Inputs with labels, such as
    a Series and a DataFrame, are paired by label and name the assets.

    Every figure is per any one unit of time, and in `unit`: a return of 5% is 5 in "percent" and
    0.05 in "fraction". The market is in percent either way.

    >>> market_from_moments([6, 9], [[100, 30], [30, 400]], ["A", "B"]).volatility.tolist()
    [10.0, 20.0]
    >>> market_from_moments([6, 9], [[1, 0.5], [0.5, 1]], volatility=[10, 20]).covariance.tolist()
    [[100.0, 100.0], [100.0, 400.0]]
    """
    if unit not in _PERCENT_IN:
        raise EngineError(f"Unknown unit {unit!r}. Choose from {', '.join(_PERCENT_IN)}.")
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
    scale = _PERCENT_IN[unit]
    matrix = scale**2 * (matrix + matrix.T) / 2
    notes = conditioning_notes(matrix, labels)
    return Market(labels, frozen(scale * vector), frozen(matrix), scale * risk_free, notes=notes)


def _covariance(correlation: Floats, volatility: Floats) -> Floats:
    if np.abs(np.diag(correlation) - 1).max() > 1e-6 or np.abs(correlation).max() > 1 + 1e-6:
        raise EngineError(
            "With volatilities, the matrix must hold correlations: 1 on the diagonal, and from −1 "
            "to 1 elsewhere. For a covariance, leave the volatilities out."
        )
    return correlation * np.outer(volatility, volatility)
