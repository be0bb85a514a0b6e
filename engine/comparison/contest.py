"""Whether any recipe beats equal weights by more than chance, given how many were tried.

Differences are paired, since most of the luck in two figures on the same rows is shared. The
largest, in standard errors, is set against a circular block bootstrap of that largest (White's
reality check, studentised). The bootstrap takes the weights as given, so its errors are widened
by each recipe's `Overlap`.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..common import Floats, Ints, sharpe_with_influence
from ..validation import NO_OVERLAP, Overlap

LEVEL = 0.95
N_DRAWS = 2000


@dataclass(frozen=True, eq=False)
class Record:
    """Each row's held-out return above cash, and how the portfolios behind them came about."""

    excess: Floats
    overlap: Overlap = NO_OVERLAP
    net_exposure: float = 1.0


@dataclass(frozen=True)
class Difference:
    """A recipe's figure less that of equal weights, and one standard error of that."""

    value: float
    error: float


@dataclass(frozen=True)
class Standing:
    """Held-out figures, per year. `in_volatility` is from equal weights at `net_exposure`."""

    sharpe: float
    error: float
    volatility: float
    in_sharpe: Difference
    in_volatility: Difference
    net_exposure: float

    @property
    def volatility_to_beat(self) -> float:
        """That of equal weights at the same net exposure, since holding cash takes no skill."""
        return self.volatility - self.in_volatility.value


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
        """Higher is better: the Sharpe ratio, or less volatility for each unit invested."""
        standing = self.standings[name]
        if not self.by_risk:
            return standing.sharpe
        return -standing.volatility / standing.net_exposure if standing.net_exposure else -math.inf

    def with_equal_weights_at(self, net_exposure: float) -> "Contest":
        """The same result, with the figures of equal weights that keep the rest in cash."""
        equal = self.equal_weights
        volatility = equal.volatility * net_exposure / equal.net_exposure
        scaled = replace(equal, volatility=volatility, net_exposure=net_exposure)
        return replace(self, equal_weights=scaled)


def hold_contest(
    records: Mapping[str, Record],
    entrants: list[str],
    equal_weights: Floats,
    per_year: float,
    by_risk: bool = False,
) -> Contest:
    """All are returns above cash on the same rows. Only `entrants` can win."""
    root = math.sqrt(per_year)
    blocks = block_starts(len(equal_weights), N_DRAWS)
    equal = _Figures(Record(equal_weights), root, blocks)
    standings, scores = {}, {}
    largest = np.zeros(N_DRAWS)
    for name, record in records.items():
        figures = _Figures(record, root, blocks)
        standing = standings[name] = figures.against(equal)
        ratio_draws, volatility_draws = figures.draws_against(equal)
        if by_risk:  # where less is better
            lead = Difference(-standing.in_volatility.value, standing.in_volatility.error)
            draws, usual_spread = -volatility_draws, equal.volatility_draws.std()
        else:
            lead = standing.in_sharpe
            draws, usual_spread = ratio_draws, equal.ratio_draws.std()
        is_equal_weights = draws.std() <= 1e-7 * usual_spread
        if name in entrants and not is_equal_weights:
            scores[name] = lead.value / lead.error
            largest = np.maximum(largest, draws / draws.std())
    threshold = float(np.quantile(largest, LEVEL))
    return Contest(equal.against(equal), standings, by_risk, threshold, scores)


class _Figures:
    """A record's yearly Sharpe ratio and volatility, and how far each bootstrap draw moves them."""

    def __init__(self, record: Record, root: float, blocks: tuple[Ints, int]) -> None:
        self.record = record
        sharpe, on_sharpe = sharpe_with_influence(record.excess)
        volatility = float(record.excess.std(ddof=1))
        squares = (record.excess - record.excess.mean()) ** 2
        on_volatility = squares / (2 * volatility or 1.0)
        self.sharpe = root * sharpe
        self.volatility = root * volatility
        self.influence = root * on_sharpe
        self.ratio_draws = _bootstrap_means(self.influence, *blocks)
        self.volatility_draws = _bootstrap_means(root * on_volatility, *blocks)

    def draws_against(self, equal: "_Figures") -> tuple[Floats, Floats]:
        """How far each draw moves the differences, in the ratio and in the volatility."""
        to_beat = self.record.net_exposure * equal.volatility_draws
        return self.ratio_draws - equal.ratio_draws, self.volatility_draws - to_beat

    def against(self, equal: "_Figures") -> Standing:
        overlap, net_exposure = self.record.overlap, self.record.net_exposure
        ratio_draws, volatility_draws = self.draws_against(equal)
        return Standing(
            self.sharpe,
            overlap.ratio_error(self.influence, equal.influence),
            self.volatility,
            Difference(self.sharpe - equal.sharpe, overlap.on_ratio * float(ratio_draws.std())),
            Difference(
                self.volatility - net_exposure * equal.volatility,
                overlap.on_volatility * float(volatility_draws.std()),
            ),
            net_exposure,
        )


def block_starts(n_rows: int, n_draws: int) -> tuple[Ints, int]:
    """The first rows of each draw's blocks, and their length. Blocks keep calm and wild spells."""
    length = max(round(n_rows ** (1 / 3)), 1)
    return np.random.default_rng(0).integers(n_rows, size=(n_draws, -(-n_rows // length))), length


def _bootstrap_means(series: Floats, starts: Ints, length: int) -> Floats:
    """The mean of `series` in each draw of blocks, less its own mean."""
    centred = series - series.mean()
    totals = np.cumsum(np.concatenate([[0.0], centred, centred[:length]]))
    block_means = (totals[length:] - totals[:-length]) / length
    return np.asarray(block_means[starts].mean(axis=1))
