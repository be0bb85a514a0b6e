"""One recipe, fitted to all the rows, held out, and walked forward."""

from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ..backtest import (
    Backtest,
    Fitted,
    History,
    Plan,
    Strategy,
    Window,
    WindowFit,
    assemble,
    carried_forward,
    fit_window,
)
from ..common import EngineError, Floats, InfeasibleError
from ..problem import LeastRisk, Portfolio, Setting, optimise
from ..validation import N_RUNS, Fit, Procedure, cut_into_runs, earned, of_size
from .steps import Stepwise

# A fit to most of the history gets this many windows' time.
FOLD_SHARES = 6


@dataclass(frozen=True)
class Recipe:
    """A whole set of choices. With a β, it is tested at the size that it picks on all the rows."""

    procedure: Procedure
    plan: Plan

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


def latest_rows(history: History, plan: Plan) -> Window:
    """Those that today's portfolio is fitted to."""
    return history.before(len(history), plan.rules.window if history.changing else len(history))


class Trial(Stepwise[Outcome]):
    def __init__(self, history: History, recipe: Recipe, seconds: float) -> None:
        self._history, self._recipe = history, recipe
        rules = recipe.plan.rules
        n_windows = max(len(history) - rules.window, 0) // rules.hold
        super().__init__(seconds, n_windows + FOLD_SHARES * (1 + N_RUNS * (not history.changing)))

    def _work(self) -> Iterator[None]:
        plan = self._recipe.plan
        for warm_up in plan.kernels:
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
        path, portfolio = (yield from self._search(fold, setting, FOLD_SHARES)), None
        with suppress(InfeasibleError):
            portfolio = optimise(path, fold.own(setting))
        size = setting.max_assets
        if setting.beta and portfolio is not None and portfolio.holdings:
            size = len({*portfolio.support.tolist(), *fold.constraints.always})
        return Outcome(recipe, portfolio, size, proven=portfolio is None or portfolio.proven)

    def _hold_out(self, outcome: Outcome, setting: Setting) -> Generator[None, None, Outcome]:
        returns, procedure = self._history.returns, self._recipe.procedure
        estimator, size = procedure.estimator, outcome.size or len(procedure.names)
        excess, setting = (
            returns - estimator.risk_free / estimator.periods_per_unit,
            of_size(setting, size),
        )
        runs, n_held, proven = [], 0, outcome.proven
        for run in cut_into_runs(len(returns)):
            fold = procedure.fold(returns, run, setting, self._history.index)
            fit = Fit(fold, (yield from self._search(fold, setting, FOLD_SHARES)))
            weights = fit.weights(setting, size)
            runs.append(earned(fit, excess[run].take(fold.columns, axis=1), weights))
            n_held, proven = n_held + (weights is not None), proven and fit.proven(setting, size)
            yield
        return replace(outcome, held_out=np.concatenate(runs), runs_held=n_held, proven=proven)

    def _walk_forward(self, outcome: Outcome, plan: Plan) -> Generator[None, None, Outcome]:
        history, allowed = self._history, plan.allowed_assets(self._history.names)
        fits: dict[int, WindowFit] = {}
        held: dict[Strategy, Floats] = {}
        for start in plan.rules.starts(len(history)):
            past = history.before(start, plan.rules.window)
            fits[start] = fit_window(past, history.names, plan, self._allowance(), None, held)
            if plan.sequential:
                held = carried_forward(held, fits[start], history, start, plan)
            yield
        backtest = assemble(Fitted(history, allowed, fits, 0.0, None), plan)
        outcome = replace(
            outcome, backtest=backtest, proven=outcome.proven and not backtest.unproven
        )
        if not history.changing:
            return outcome
        track, n_rows = backtest.tracks["robust"], backtest.tracks["equal_weights"].rows.size
        after_ruin = np.zeros(max(n_rows - track.rows.size, 0))
        return replace(outcome, held_out=np.append(track.excess, after_ruin)[:n_rows])
