"""A finished backtest: four strategies, the grid, and what the reader should know."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..common import InfeasibleError, Ints, Remedy
from ..problem import LeastRisk, MaxSharpe
from .history import History
from .notes import accounting_notes, coverage_notes, estimation_notes, mandate_notes, strategy_notes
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

    history: History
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

    def with_charges(self, cost: float, borrow_fee: float) -> "Backtest":
        """The same portfolios at other charges, with no search. See `Plan.as_searched`."""
        plan = self.plan.with_charges(cost, borrow_fee)
        return self if plan == self.plan else assemble(self.fitted, plan)

    @property
    def n_eligible(self) -> Ints:
        """At each rebalance of equal weights."""
        return self.tracks["equal_weights"].n_held

    @property
    def verdict(self) -> str | None:
        """Whether robustness helped, in a sentence."""
        model = self.plan.setting.model
        if isinstance(model, LeastRisk):
            return "With no target, γ changes no portfolio."
        if isinstance(model, MaxSharpe) and model.uncertainty == "covariance":
            return "With this uncertainty, γ comes off every ratio alike, and changes no weight."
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


def equally(assets: Ints) -> Decision:
    return Decision(assets, np.full(assets.size, 1 / max(assets.size, 1)))


def assemble(fitted: Fitted, plan: Plan) -> Backtest:
    history, index, fits = fitted.history, fitted.history.benchmark, fitted.fits

    def decisions(strategy: Strategy) -> dict[int, Decision]:
        return {s: fit.decisions[strategy] for s, fit in fits.items() if strategy in fit.decisions}

    dates = decisions(plan.headline["robust"])
    if not dates:
        raise InfeasibleError(
            "No asset passes the screen on any date, so every date is skipped. Lower γ (gamma).",
            remedies=(Remedy.of("Leave the paper's protocol", paper_protocol=False),),
        )
    followed = {s: follow(history, plan, decisions(s)) for s in plan.strategies}
    measured = {s: measure(track) if track.rows.size else None for s, track in followed.items()}
    grid = tuple(Cell(*cell, *(measured[s] for s in plan.pair(*cell))) for cell in plan.cells)

    tracks = {key: followed[strategy] for key, strategy in plan.headline.items()}
    equal = {
        start: equally(np.intersect1d(fits[start].eligible, fitted.allowed)) for start in dates
    }
    tracks["equal_weights"] = follow(history, plan, equal)
    performance = {key: measure(track) for key, track in tracks.items()}

    unproven = sum(not all(d.proven for d in fit.decisions.values()) for fit in fits.values())
    notes = (
        *coverage_notes(plan, len(history), fits, len(dates), unproven, fitted.failure),
        *estimation_notes(history.names, fits),
        *strategy_notes(plan, performance),
        *mandate_notes(plan),
        *accounting_notes(plan, history, tracks["robust"]),
    )
    return Backtest(
        plan,
        history.names,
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
