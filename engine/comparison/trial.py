"""One recipe, fitted to all the rows, held out, and walked forward."""

from collections.abc import Generator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ..backtest import Backtest, History, Plan, Walk, Window
from ..common import EngineError, Floats, InfeasibleError
from ..problem import LeastRisk, Portfolio, Setting, optimise
from ..search import WarmUp, kernels_for
from ..validation import (
    N_RUNS,
    NO_OVERLAP,
    FoldSearch,
    Overlap,
    Pace,
    Procedure,
    Steps,
    Stepwise,
    hold_out,
    of_size,
    search_fold,
    typical_exposure,
)

# A fit to most of the history gets this many windows' time.
FOLD_SHARES = 6


@dataclass(frozen=True)
class Recipe:
    """A whole set of choices. With a β, it is tested at the size that it picks on all the rows."""

    procedure: Procedure
    plan: Plan

    @property
    def kernels(self) -> set[WarmUp]:
        """Those of every fit. Today's portfolio can have limits that the walk forward has not."""
        return {*self.plan.kernels, kernels_for(self.procedure.constraints, self.plan.setting)}

    @property
    def aims_at_risk(self) -> bool:
        return isinstance(self.plan.setting.model, LeastRisk)


@dataclass(frozen=True, eq=False)
class Outcome:
    """What is known of a recipe so far. `held_out` has each row's return above cash.

    Where assets come and go, no run but the last could be held out with hindsight on none. So the
    walk forward stands in, and `portfolio` is that of the latest window.
    """

    recipe: Recipe
    portfolio: Portfolio | None
    size: int | None = None
    held_out: Floats | None = None
    runs_held: int = N_RUNS
    backtest: Backtest | None = None
    no_backtest: str | None = None  # why there will be none
    proven: bool = True
    overlap: Overlap = NO_OVERLAP  # of the fits behind `held_out`
    net_exposure: float = 1.0  # of their portfolios


def latest_rows(history: History, plan: Plan) -> Window:
    """Those that today's portfolio is fitted to."""
    return history.before(len(history), plan.rules.window if history.changing else len(history))


class Trial(Stepwise[Outcome]):
    def __init__(self, history: History, recipe: Recipe, seconds: float) -> None:
        self._history = history
        self._recipe = recipe
        rules = recipe.plan.rules
        n_windows = max(len(history) - rules.window, 0) // rules.hold
        n_long_fits = 1 if history.changing else 1 + N_RUNS
        super().__init__(seconds, n_windows + FOLD_SHARES * n_long_fits)

    def _work(self) -> Steps:
        plan = self._recipe.plan
        for warm_up in self._recipe.kernels:
            warm_up()
        outcome = yield from self._fit_all_rows()
        setting = plan.setting if outcome.size is None else of_size(plan.setting, outcome.size)
        self.result = outcome
        yield
        if not self._history.changing:
            outcome = self.result = yield from self._hold_out(outcome, setting)
        plan = replace(plan, setting=setting, derived=replace(plan.derived, beta=False))
        try:
            self.result = yield from self._walk_forward(outcome, plan)
        except EngineError as error:
            if self._history.changing:
                raise
            self.result = replace(outcome, no_backtest=error.cause)

    def _fit_all_rows(self) -> Generator[None, None, Outcome]:
        recipe, setting = self._recipe, self._recipe.plan.setting
        rows, index = latest_rows(self._history, recipe.plan)
        fold = recipe.procedure.fold(rows, slice(0, 0), setting, index)
        fit = yield from search_fold(fold, setting, self._allowance(FOLD_SHARES))
        portfolio = None
        with suppress(InfeasibleError):
            portfolio = optimise(fit.path, fold.own(setting))
        size = setting.max_assets
        if setting.beta and portfolio is not None and portfolio.holdings:
            size = len({*portfolio.support.tolist(), *fold.constraints.always})
        return Outcome(recipe, portfolio, size, proven=portfolio is None or portfolio.proven)

    def _hold_out(self, outcome: Outcome, setting: Setting) -> Generator[None, None, Outcome]:
        history = self._history
        procedure = self._recipe.procedure
        size = outcome.size or len(procedure.names)
        # Figures are suggested for the recipe's own setting, as in any other held-out test.
        search = FoldSearch(history.returns, procedure, self._recipe.plan.setting, history.index)
        setting = of_size(setting, size)
        seconds = self._allowance(N_RUNS * FOLD_SHARES, n_fits=N_RUNS)
        yield from search.steps(setting, [size], Pace(), seconds)
        held = hold_out(procedure.excess(history.returns), search.fits(), setting, size)
        return replace(
            outcome,
            held_out=held.excess,
            runs_held=len(held.holders),
            proven=outcome.proven and held.proven,
            overlap=procedure.overlap(setting),
            net_exposure=held.net_exposure,
        )

    def _walk_forward(self, outcome: Outcome, plan: Plan) -> Generator[None, None, Outcome]:
        history = self._history
        walk = Walk(history, plan)
        for start in walk.starts:
            fit_window = walk.task(start, self._allowance())
            walk.record(start, fit_window())
            yield
        backtest = walk.backtest()
        outcome = replace(
            outcome, backtest=backtest, proven=outcome.proven and not backtest.unproven
        )
        if not history.changing:
            return outcome
        track = backtest.tracks["robust"]
        n_rows = backtest.tracks["equal_weights"].rows.size
        after_ruin = np.zeros(max(n_rows - track.rows.size, 0))
        net_weights = np.array([decision.weights.sum() for decision in track.decisions])
        return replace(
            outcome,
            held_out=np.append(track.excess, after_ruin)[:n_rows],
            net_exposure=typical_exposure(net_weights),
        )
