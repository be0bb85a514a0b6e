"""A finished backtest: four strategies, the grid, and what the reader should know."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from ..common import Floats, InfeasibleError, Ints, some_names
from ..problem import MaxReturn
from .performance import Performance, measure, sharpe_difference
from .plan import Plan, Strategy
from .track import Track, follow
from .window import Decision, WindowFit

LABELS = {
    "robust": "Robust sparse",
    "sparse": "Sparse, γ = 0",
    "all_assets": "All assets",
    "equal_weights": "Equal weights",
}
GRID_WARNING = (
    "Picking the best cell is itself fitting: its figures were chosen with hindsight, and are no "
    "longer out of sample."
)


@dataclass(frozen=True)
class Cell:
    """One row of the paper's out-of-sample table. Both are None if every date was skipped."""

    beta: float
    gamma: float
    robust: Performance | None
    sparse: Performance | None


@dataclass(frozen=True, eq=False)
class Backtest:
    """`tracks` and `performance` have the keys of `LABELS`."""

    plan: Plan
    names: tuple[str, ...]
    tracks: dict[str, Track]
    performance: dict[str, Performance]
    grid: tuple[Cell, ...]
    rebalances: int
    skipped: int
    unproven: int  # windows in which any strategy's portfolio, the grid's too, was not proven
    notes: tuple[str, ...]
    seconds: float

    @property
    def verdict(self) -> str | None:
        """Whether robustness helped, in a sentence."""
        found = sharpe_difference(self.tracks["robust"], self.tracks["sparse"])
        if found is None:
            return None
        difference, error = found
        if max(abs(difference), error) < 1e-9:
            if isinstance(self.plan.setting.model, MaxReturn):
                return "Robustness changed nothing: in P2, γ decides only whether to invest at all."
            return "Robustness did not change the Sharpe ratio."
        doubt = "more than" if abs(difference) > 2 * error else "no more than"
        return (
            f"Robustness {'raised' if difference > 0 else 'lowered'} the Sharpe ratio by "
            f"{abs(difference):.2g} ± {error:.2g}, which is {doubt} chance would explain."
        )


def assemble(
    returns: Floats,
    names: tuple[str, ...],
    plan: Plan,
    allowed: Ints,
    fits: Mapping[int, WindowFit],
    seconds: float,
) -> Backtest:
    """`fits` are keyed by the first row that they hold, in order."""

    def decisions(strategy: Strategy) -> dict[int, Decision]:
        return {s: fit.decisions[strategy] for s, fit in fits.items() if strategy in fit.decisions}

    dates = decisions(plan.headline["robust"])
    if not dates:
        raise InfeasibleError(
            "No asset passes the screen on any date, so every date is skipped. Lower γ (gamma)."
        )
    followed = {s: follow(returns, plan, decisions(s)) for s in plan.strategies}
    measured = {s: measure(track) if track.rows.size else None for s, track in followed.items()}
    grid = tuple(Cell(*cell, *(measured[s] for s in plan.pair(*cell))) for cell in plan.cells)

    tracks = {key: followed[strategy] for key, strategy in plan.headline.items()}
    equal = Decision(allowed, np.full(allowed.size, 1 / allowed.size))
    tracks["equal_weights"] = follow(returns, plan, dict.fromkeys(dates, equal))
    performance = {key: measure(track) for key, track in tracks.items()}

    unproven = sum(not all(d.proven for d in fit.decisions.values()) for fit in fits.values())
    notes = (
        *_coverage_notes(plan, len(returns), len(fits), len(dates), unproven),
        *_estimation_notes(names, fits),
        *_strategy_notes(plan, performance),
    )
    skipped = len(fits) - len(dates)
    return Backtest(
        plan, names, tracks, performance, grid, len(dates), skipped, unproven, notes, seconds
    )


def _coverage_notes(
    plan: Plan, n_rows: int, fitted: int, dated: int, unproven: int
) -> Iterator[str]:
    planned = len(plan.rules.starts(n_rows))
    if fitted < planned:
        yield f"The backtest was cancelled, and covers the first {fitted} of {planned} windows."
    if dated < fitted:
        yield (
            f"No asset passes the screen on {fitted - dated} of {fitted} dates. Every strategy "
            "skips those."
        )
    if unproven:
        remedy = "A drop rate of 0" if plan.drop_rate else "A longer time limit"
        yield (
            f"In {unproven} of {fitted} windows a portfolio is the best found, and is not proven "
            f"optimal. {remedy} may change the results."
        )


def _estimation_notes(names: tuple[str, ...], fits: Mapping[int, WindowFit]) -> Iterator[str]:
    if shrunk := sum(fit.shrunk for fit in fits.values()):
        yield (
            f"In {shrunk} of {len(fits)} windows the covariance was singular or nearly so, and was "
            "replaced by Ledoit–Wolf shrinkage. A window needs more rows than there are assets."
        )
    if constant := sorted({asset for fit in fits.values() for asset in fit.constant}):
        listed = some_names(names, constant)
        yield f"Left out of the windows in which their returns never change: {listed}."


def _strategy_notes(plan: Plan, performance: Mapping[str, Performance]) -> Iterator[str]:
    if isinstance(plan.setting.model, MaxReturn):
        yield (
            "With a risk budget (P2), the robust and the sparse strategy hold the same portfolio "
            "unless one is in cash. To see γ change the holdings, set a target return (P1)."
        )
    for key, figures in performance.items():
        if figures.infeasible_windows:
            yield (
                f"{LABELS[key]} had no feasible portfolio in {figures.infeasible_windows} of "
                f"{figures.rebalances} windows, and held cash."
            )
        if figures.ruined:
            yield (
                f"{LABELS[key]} lost everything in holding period {figures.rebalances}, and its "
                "figures end there. Lower the target or the risk budget."
            )
