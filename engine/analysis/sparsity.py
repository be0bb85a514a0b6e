"""How the number of holdings, and the holdings themselves, change with β and γ."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..common import Flags, Floats, InfeasibleError, Ints, round_within
from ..problem import MaxReturn, MaxSharpe, Setting, SharpePath, SizePath, allowed_sizes
from .envelope import Step, beta_steps

# Objectives that differ by less than this, relative to their terms, differ by rounding.
_SLACK = 1e-12


@dataclass(frozen=True, eq=False)
class Interval(Step):
    """For `low` ≤ β < `high`, the best portfolio found holds `assets`.

    `proven` says that it is optimal throughout, which makes both ends exact. `enters` and `leaves`
    compare it with the interval of the next higher β.
    """

    sharpe: float
    proven: bool
    assets: Ints
    enters: Ints
    leaves: Ints

    @property
    def typical_beta(self) -> float:
        """A round β well inside."""
        if self.low == 0:
            return 0.0 if math.isinf(self.high) else round_within(self.high / 2, 0, self.high)
        return round_within(self.middle, self.low, self.high)


@dataclass(frozen=True, eq=False)
class Thresholds:
    """For each k in `sizes`, values of β above which at most k assets are held.

    `least` is the smallest such value, and exact only where the path is proven. `sufficient` is the
    paper's β_k, and holds on any path. Both are infinite where k assets cannot meet the target.
    """

    sizes: Ints
    least: Floats
    sufficient: Floats


def beta_intervals(path: SizePath, setting: Setting) -> tuple[Interval, ...]:
    """Every range of β that has an optimum, fewest holdings first. `setting.beta` is unused."""
    steps = [step for step in _steps(path, setting) if path.has_optimum(setting, step.size)]
    if not steps:
        return ()
    held = np.zeros((len(steps) + 1, path.market.n_assets), dtype=np.bool_)
    for row, step in zip(held[1:], steps, strict=True):
        row[path.supports[step.size]] = True
    enter, leave = held[1:] & ~held[:-1], held[:-1] & ~held[1:]
    proven, sharpe = _unbeaten(path, setting, steps).tolist(), path.sharpe.tolist()
    return tuple(
        Interval(
            step.size,
            step.low,
            step.high,
            sharpe[step.size],
            proven[i],
            path.supports[step.size],
            enter[i].nonzero()[0],
            leave[i].nonzero()[0],
        )
        for i, step in enumerate(steps)
    )


def thresholds(path: SizePath, setting: Setting) -> Thresholds:
    """For every allowed size from 1, short of the largest that any β selects."""
    model, steps = setting.model, _steps(path, setting)
    first = max(1, path.min_size, setting.min_assets)
    sizes = np.arange(first, steps[-1].size if steps else 0)
    if not isinstance(model, MaxReturn | MaxSharpe):
        sufficient = path.values(model)[sizes]
    elif isinstance(model, MaxReturn) and isinstance(path, SharpePath):
        # The paper's formula, which does not compare with cash.
        sufficient = model.risk_budget * (path.sharpe_bound[-1] - path.sharpe[sizes])
    else:
        sufficient = path.values(model)[sizes] - path.bounds(model)[-1]
    return Thresholds(sizes, _least_beta(steps, sizes), sufficient)


def skipped_sizes(path: SizePath, setting: Setting) -> list[int]:
    """The sizes within the limits on holdings that no β selects."""
    selected = {interval.size for interval in beta_intervals(path, setting)}
    most = setting.max_assets or path.max_size
    return [k for k in path.sizes if setting.min_assets <= k <= most and k not in selected]


def threshold_map(path: SharpePath, setting: Setting, gammas: Floats) -> Floats:
    """Entry [g, k] is the least β that holds at most k assets at `gammas[g]`, or infinity.

    The assets allowed stay those of `path`, whichever γ it was screened at.
    """
    sizes = np.arange(path.max_size + 1)
    settings = (replace(setting, model=replace(setting.model, gamma=float(g))) for g in gammas)
    return np.array([_least_beta(_steps(path, each), sizes) for each in settings])


def size_map(
    path: SharpePath, setting: Setting, gammas: Floats, betas: Floats, limits: Floats
) -> Ints:
    """Entry [g, b] is the number of holdings, or −1 where there is no optimum.

    `limits` is the `threshold_map` of the same γ.
    """
    sizes = (limits[:, None, :] > betas[None, :, None]).sum(axis=2)
    known = np.minimum(sizes, path.max_size)
    enough = np.array([len(support) for support in path.supports])[known] >= setting.min_assets
    beats_gamma = (sizes == 0) | (path.sharpe[known] > gammas[:, None])
    return np.where((sizes == known) & enough & beats_gamma, sizes, -1)


def holdings_map(path: SizePath, sizes: Sequence[int]) -> tuple[Ints, Floats]:
    """The assets held at any of `sizes`, in order of first entry, and their weights at each.

    The weights are signed shares of gross exposure, so they depend on no setting.
    """
    weights = np.array([path.direction(k) for k in sizes]).T
    shares = weights / np.abs(weights).sum(axis=0).clip(min=1e-300)
    held = shares != 0
    order = np.lexsort((-held.sum(axis=1), held.argmax(axis=1)))
    assets = order[held.any(axis=1)[order]]
    return assets, shares[assets]


def _steps(path: SizePath, setting: Setting) -> tuple[Step, ...]:
    try:
        return beta_steps(path, setting)
    except InfeasibleError:  # the limits on holdings contradict each other
        return ()


def _unbeaten(path: SizePath, setting: Setting, steps: Sequence[Step]) -> Flags:
    """For each step, whether no size's lower bound dips below it. Both are lines, so the ends
    decide.
    """
    sizes = np.array(allowed_sizes(path, setting))
    floor = path.bounds(setting.model)[sizes]
    own = np.array([step.size for step in steps])
    low, high = np.array([(step.low, step.high) for step in steps]).T
    values, endless = path.values(setting.model)[own], np.isinf(high)
    more = sizes - own[:, None]
    # At a high enough β, any smaller size that might have a portfolio would win.
    unbeaten = ~(endless & (np.isfinite(floor) & (more < 0)).any(axis=1))
    to_reach = values - _SLACK * np.abs(values)
    for beta in (low, np.where(endless, low, high)):
        best_rival = (floor + np.expand_dims(beta, 1) * more).min(axis=1)
        unbeaten &= best_rival >= to_reach
    return unbeaten


def _least_beta(steps: Sequence[Step], sizes: Ints) -> Floats:
    lows = np.array([math.inf, *(step.low for step in steps)])
    return lows[np.searchsorted([step.size for step in steps], sizes, side="right")]
