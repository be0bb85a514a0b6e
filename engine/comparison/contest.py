"""Whether any recipe beats equal weights by more than chance, given how many were tried.

Differences are paired, since most of the luck in two figures on the same rows is shared. The
largest, in standard errors, is set against a circular block bootstrap of that largest (White's
reality check, studentised).
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..common import Floats, Ints, sharpe_with_influence, standard_error

LEVEL = 0.95
N_DRAWS = 2000


@dataclass(frozen=True)
class Difference:
    """A recipe's figure less that of equal weights, and one standard error of that."""

    value: float
    error: float


@dataclass(frozen=True)
class Standing:
    """Held-out figures, per year."""

    sharpe: float
    error: float
    volatility: float
    in_sharpe: Difference
    in_volatility: Difference


@dataclass(frozen=True)
class Contest:
    """`threshold` is the number of standard errors that chance gives the best of the entrants."""

    equal_weights: Standing
    standings: dict[str, Standing]
    by_risk: bool
    threshold: float
    scores: dict[str, float]  # of each entrant: its lead over equal weights, in standard errors

    @property
    def clear_leads(self) -> list[str]:
        """Those that beat equal weights by more than chance, the best first."""
        ahead = (name for name, score in self.scores.items() if score > self.threshold)
        return sorted(ahead, key=self.merit, reverse=True)

    @property
    def clear_losses(self) -> list[str]:
        return [name for name, score in self.scores.items() if score < -self.threshold]

    @property
    def winner(self) -> str | None:
        return next(iter(self.clear_leads), None)

    def merit(self, name: str) -> float:
        standing = self.standings[name]
        return -standing.volatility if self.by_risk else standing.sharpe


def hold_contest(
    held_out: Mapping[str, Floats],
    entrants: list[str],
    equal_weights: Floats,
    per_year: float,
    by_risk: bool = False,
) -> Contest:
    """All are returns above cash on the same rows. Only `entrants` can win."""
    base, root = _Figures(equal_weights), math.sqrt(per_year)
    figures = {name: _Figures(returns) for name, returns in held_out.items()}
    noise = {name: each.noise - base.noise for name, each in figures.items()}  # 2 × rows
    draws = _bootstrap_means(np.reshape(list(noise.values()), (-1, len(equal_weights))))
    by_name = dict(zip(figures, draws.reshape(len(figures), 2, N_DRAWS), strict=True))

    def standing(each: _Figures, drawn: Floats) -> Standing:
        sharpe, risk = (root * each.values).tolist()
        pairs = zip(root * (each.values - base.values), root * drawn.std(axis=1), strict=True)
        differences = (Difference(float(value), float(error)) for value, error in pairs)
        return Standing(sharpe, root * standard_error(each.noise[0]), risk, *differences)

    aim, sign = (1, -1.0) if by_risk else (0, 1.0)
    scores, largest = {}, np.zeros(N_DRAWS)
    for name in entrants:
        drawn = sign * by_name[name][aim]
        if (error := drawn.std()) > 1e-9 * np.abs(base.noise[aim]).mean():  # or it is equal weights
            scores[name] = float(sign * (figures[name].values - base.values)[aim] / error)
            largest = np.maximum(largest, drawn / error)
    standings = {name: standing(each, by_name[name]) for name, each in figures.items()}
    threshold = float(np.quantile(largest, LEVEL))
    return Contest(standing(base, np.zeros((2, 1))), standings, by_risk, threshold, scores)


class _Figures:
    """The Sharpe ratio and the volatility per row, and each row's first-order effect on them."""

    def __init__(self, returns: Floats) -> None:
        sharpe, on_sharpe = sharpe_with_influence(returns)
        risk, squares = float(returns.std(ddof=1)), (returns - returns.mean()) ** 2
        self.values = np.array([sharpe, risk])
        self.noise = np.array([on_sharpe, (squares - squares.mean()) / (2 * risk or 1.0)])


def block_starts(n_rows: int, n_draws: int) -> tuple[Ints, int]:
    """The first rows of each draw's blocks, and their length. Blocks keep calm and wild spells."""
    length = max(round(n_rows ** (1 / 3)), 1)
    return np.random.default_rng(0).integers(n_rows, size=(n_draws, -(-n_rows // length))), length


def _bootstrap_means(series: Floats) -> Floats:
    """For each row of `series`, less its own mean: `N_DRAWS` means, all on the same blocks."""
    n_rows = series.shape[1]
    starts, length = block_starts(n_rows, N_DRAWS)
    centred = series - series.mean(axis=1, keepdims=True)
    totals = np.cumsum(np.hstack([0 * centred[:, :1], centred, centred[:, :length]]), axis=1)
    blocks = (totals[:, length:] - totals[:, :-length]) / length
    return np.reshape([each[starts].mean(axis=1) for each in blocks], (-1, N_DRAWS))
