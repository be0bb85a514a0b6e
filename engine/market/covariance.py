"""Covariance estimates, and the check that they are safe to invert."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtri

from ..common import CovarianceError, EngineError, Flags, Floats, Remedy, some_names
from .factors import Factors, principal_factors

# Of the correlation matrix. Beyond it, rounding leaves fewer than seven digits of a Sharpe ratio.
MAX_CONDITION = 1e9
# An asset is called redundant when the others explain all but this share of its variance.
REDUNDANT_SHARE = 0.01
# Returns that differ by this share of their size are the same.
ROUNDING = 1e-10
FIRST_ROWS = 16


class Covariance(NamedTuple):
    """An invertible estimate, with notes on its weaknesses."""

    matrix: Floats
    factors: Factors | None
    notes: tuple[str, ...]
    replaced: bool = False  # the chosen estimate was singular, and this is Ledoit and Wolf's


def _sample(returns: Floats) -> Floats:
    centred = returns - returns.mean(axis=0)  # `np.cov` would copy them once more
    products = centred.T @ centred
    products *= 1 / (len(returns) - 1)
    return products


def _ledoit_wolf(returns: Floats) -> Floats:
    from sklearn.covariance import ledoit_wolf  # takes a second to import

    return ledoit_wolf(returns)[0]


def _oas(returns: Floats) -> Floats:
    from sklearn.covariance import oas

    return oas(returns)[0]


def _exponential(returns: Floats) -> Floats:
    """Weights halve every quarter of the window, which suits any frequency and length."""
    age = np.arange(len(returns))[::-1]
    return np.cov(returns, rowvar=False, aweights=0.5 ** (4 * age / len(returns)))


_DENSE: dict[str, Callable[[Floats], Floats]] = {
    "sample": _sample,
    "ledoit-wolf": _ledoit_wolf,
    "oas": _oas,
    "exponential": _exponential,
}
ESTIMATORS = (*_DENSE, "factor")


def estimate_covariance(returns: Floats, names: Sequence[str], method: str) -> Covariance:
    if method not in ESTIMATORS:
        raise EngineError(f"Unknown covariance {method!r}. Choose from {', '.join(ESTIMATORS)}.")
    _refuse_constant_assets(returns, names)
    n_periods, n_assets = returns.shape
    if n_periods <= n_assets and method in ("sample", "exponential"):
        cause = f"{n_assets} assets need more than {n_periods} periods of returns."
    else:
        try:
            return _as_chosen(returns, names, method)
        except CovarianceError as error:
            cause = error.cause
    covariance = np.atleast_2d(_ledoit_wolf(returns))
    shrunk = (
        f"The {method} covariance is singular or nearly so, and was replaced by Ledoit–Wolf "
        f"shrinkage. {cause}"
    )
    return Covariance(covariance, None, (shrunk, *conditioning_notes(covariance, names)), True)


def _as_chosen(returns: Floats, names: Sequence[str], method: str) -> Covariance:
    if method in _DENSE:
        covariance = np.atleast_2d(_DENSE[method](returns))
        return Covariance(covariance, None, conditioning_notes(covariance, names))
    factors = principal_factors(returns)
    covariance = factors.covariance()
    # No asset explains another's specific variance, which usually spares the N³ check.
    sound = (factors.specific >= REDUNDANT_SHARE * np.diag(covariance)).all()
    return Covariance(covariance, factors, () if sound else conditioning_notes(covariance, names))


def conditioning_notes(covariance: Floats, names: Sequence[str]) -> tuple[str, ...]:
    """Refuse a covariance that cannot be inverted, and name the assets that make one fragile."""
    variance = np.diag(covariance)
    if (variance <= 0).any():
        riskless = some_names(names, np.flatnonzero(variance <= 0).tolist())
        raise CovarianceError(f"The variance of {riskless} is not positive. Remove such assets.")
    if _plainly_sound(covariance):
        return ()
    values, vectors = np.linalg.eigh(covariance / np.sqrt(np.outer(variance, variance)))
    if values[0] * MAX_CONDITION < values[-1]:
        loading = np.abs(vectors[:, 0])
        involved = [int(i) for i in np.argsort(-loading) if loading[i] > 0.1 * loading.max()]
        raise CovarianceError(
            f"A combination of {some_names(names, involved)} has no risk, or almost none.",
            Remedy("Remove one of them, use a longer history, or shrink the covariance"),
        )
    unexplained = 1 / (vectors**2 @ (1 / values))
    redundant = [int(i) for i in np.argsort(unexplained) if unexplained[i] < REDUNDANT_SHARE]
    if not redundant:
        return ()
    return (
        f"The covariance is badly conditioned (condition number {values[-1] / values[0]:.1e}): "
        f"other assets explain over {1 - REDUNDANT_SHARE:.0%} of the variance of "
        f"{some_names(names, redundant)}. Expect large opposite positions. Remove overlapping "
        "assets or use Ledoit–Wolf shrinkage.",
    )


def _plainly_sound(covariance: Floats) -> bool:
    """Whether Cholesky factors show that there is nothing to say. Eigenvectors take far longer."""
    variance, n_assets = np.diag(covariance), len(covariance)
    shaved = covariance.copy()
    np.fill_diagonal(shaved, (1 - REDUNDANT_SHARE) * variance)
    # Then the correlations' eigenvalues are from REDUNDANT_SHARE to N.
    if _is_positive_definite(shaved):
        return n_assets <= REDUNDANT_SHARE * MAX_CONDITION
    factor, failed = dpotrf(covariance.T, lower=True)
    if failed:
        return False
    inverse_factor = dtrtri(factor, lower=True, overwrite_c=True)[0]
    inflation = variance * np.square(inverse_factor).sum(axis=0)  # 1 over the share unexplained
    bounded = n_assets * inflation.sum() <= MAX_CONDITION  # a trace bounds every eigenvalue
    return bool(bounded and inflation.max() * REDUNDANT_SHARE <= 1)


def _is_positive_definite(matrix: Floats) -> bool:
    # SciPy has a BLAS of its own, whose threads would fight those that just made the covariance.
    try:
        np.linalg.cholesky(matrix)
    except np.linalg.LinAlgError:
        return False
    return True


def never_changes(returns: Floats) -> Flags:
    """For each asset, whether its returns differ by rounding alone."""
    constant = _within(returns[:FIRST_ROWS], 2 * ROUNDING)  # which clears nearly all
    constant[constant] = _within(returns[:, constant], ROUNDING)
    return constant


def _within(returns: Floats, share: float) -> Flags:
    return np.ptp(returns, axis=0) <= share * np.abs(returns).max(axis=0)


def _refuse_constant_assets(returns: Floats, names: Sequence[str]) -> None:
    # Shrinkage would hide these by lending them a variance that they do not have.
    constant = never_changes(returns)
    if constant.any():
        raise CovarianceError(
            f"The returns of {some_names(names, np.flatnonzero(constant))} never change, so "
            "there is no risk to measure. Remove such assets, or choose other dates."
        )
