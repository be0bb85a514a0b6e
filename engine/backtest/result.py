"""A finished backtest: four strategies, the grid, and what the reader should know."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..common import Floats, InfeasibleError, Ints, Remedy
from ..problem import LeastRisk
from .notes import coverage_notes, estimation_notes, mandate_notes, strategy_notes
from .performance import Performance, measure, sharpe_difference
from .plan import Plan, Strategy
from .track import Track, benchmark_track, follow
from .window import Decision, WindowFit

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
class Fitted:
    """The windows' portfolios and the history they meet: all that the accounts need."""

    returns: Floats  # the assets' own, even with a benchmark
    benchmark: Floats | None
    names: tuple[str, ...]
    allowed: Ints
    fits: Mapping[int, WindowFit]  # keyed by the first row that they hold, in order
    seconds: float
    failure: str | None  # why the workers stopped early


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
    benchmark: Track | None
    fitted: Fitted

    def with_cost(self, cost: float) -> "Backtest":
        """The same portfolios at another cost, with no search."""
        same = cost == self.plan.rules.cost
        return self if same else assemble(self.fitted, self.plan.with_cost(cost))

    @property
    def verdict(self) -> str | None:
        """Whether robustness helped, in a sentence."""
        model = self.plan.setting.model
        if isinstance(model, LeastRisk):
            return "With no target, γ changes no portfolio."
        ratio = "information ratio" if self.plan.benchmark else "Sharpe ratio"
        found = sharpe_difference(self.tracks["robust"], self.tracks["sparse"])
        if found is None:
            return None
        difference, error = found
        if max(abs(difference), error) < 1e-9:
            if self.plan.gamma_only_scales:
                return "Robustness changed nothing: in P2, γ decides only whether to invest at all."
            return f"Robustness did not change the {ratio}."
        doubt = "more than" if abs(difference) > 2 * error else "no more than"
        return (
            f"Robustness {'raised' if difference > 0 else 'lowered'} the {ratio} by "
            f"{abs(difference):.2g} ± {error:.2g}, which is {doubt} chance would explain."
        )


def assemble(fitted: Fitted, plan: Plan) -> Backtest:
    returns, index, fits, allowed = fitted.returns, fitted.benchmark, fitted.fits, fitted.allowed

    def decisions(strategy: Strategy) -> dict[int, Decision]:
        return {s: fit.decisions[strategy] for s, fit in fits.items() if strategy in fit.decisions}

    dates = decisions(plan.headline["robust"])
    if not dates:
        raise InfeasibleError(
            "No asset passes the screen on any date, so every date is skipped. Lower γ (gamma).",
            remedies=(Remedy.of("Leave the paper's protocol", paper_protocol=False),),
        )
    followed = {s: follow(returns, plan, decisions(s), index) for s in plan.strategies}
    measured = {s: measure(track) if track.rows.size else None for s, track in followed.items()}
    grid = tuple(Cell(*cell, *(measured[s] for s in plan.pair(*cell))) for cell in plan.cells)

    tracks = {key: followed[strategy] for key, strategy in plan.headline.items()}
    equal = Decision(allowed, np.full(allowed.size, 1 / allowed.size))
    tracks["equal_weights"] = follow(returns, plan, dict.fromkeys(dates, equal), index)
    performance = {key: measure(track) for key, track in tracks.items()}

    unproven = sum(not all(d.proven for d in fit.decisions.values()) for fit in fits.values())
    notes = (
        *coverage_notes(plan, len(returns), fits, len(dates), unproven, fitted.failure),
        *estimation_notes(fitted.names, fits),
        *strategy_notes(plan, performance),
        *mandate_notes(plan),
    )
    return Backtest(
        plan,
        fitted.names,
        tracks,
        performance,
        grid,
        rebalances=len(dates),
        skipped=len(fits) - len(dates),
        unproven=unproven,
        notes=notes,
        seconds=fitted.seconds,
        benchmark=None if index is None else benchmark_track(index, tracks["equal_weights"]),
        fitted=fitted,
    )
