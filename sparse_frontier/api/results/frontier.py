"""`frontier`: return against risk, as the goal varies."""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd

from sparse_frontier.api.inputs import Inputs
from sparse_frontier.api.progress import REFRESH_SECONDS, watched
from sparse_frontier.api.results import solution
from sparse_frontier.api.results.base import Block, Grid, Result
from sparse_frontier.data.common import Urgent, listed
from sparse_frontier.engine import MaxSharpe, Portfolio
from sparse_frontier.engine.analysis import FrontierSearch
from sparse_frontier.study.posing.escapes import escape_warnings_among
from sparse_frontier.study.posing.frontiers import (
    Frontiers,
    exact_frontier,
    frontier_questions,
    highest_ratio,
    ratio_title,
)
from sparse_frontier.study.posing.view import View, view_of
from sparse_frontier.study.tables.frontier import point_rows

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Frontier(Result):
    """The sparse robust frontier. Returns and volatilities are in percent, and in-sample."""

    _view: View
    _frontiers: Frontiers
    seconds: float
    notes: tuple[str, ...]

    @property
    def table(self) -> pd.DataFrame:
        """A row for each point. Points of one piece hold the same assets."""
        return pd.DataFrame(point_rows(self._view, self._frontiers))

    @property
    def best_sharpe(self) -> Portfolio | None:
        """What the goal `max_sharpe` gives, where the mandate says how much is invested."""
        if not isinstance(self._frontiers, tuple):
            return None
        best = highest_ratio(self._frontiers[0], self._view.portfolio)
        return best if best and isinstance(best.setting.model, MaxSharpe) else None

    def to_dict(self) -> dict[str, Any]:
        points = point_rows(self._view, self._frontiers)
        best = self.best_sharpe
        return {
            "points": points,
            "best_sharpe": None if best is None else _described(best),
            "seconds": self.seconds,
            "notes": list(self.notes),
        }

    def _figure(self) -> "Figure":
        from sparse_frontier.charts.frontiers import own_frontier_figure

        return own_frontier_figure(self._view, self._frontiers)

    def _blocks(self) -> Iterator[Block]:
        units = self._view.units
        rows = [("k", units.risk, "Expected", "Worst-case expected", "Proof", "Assets")]
        for point in point_rows(self._view, self._frontiers):
            figures = (point[x] for x in ("volatility", "expected_return", "worst_case_return"))
            risk, mean, worst = (f"{figure:.4g}" for figure in figures)
            proof = "proven" if point["proven"] else "not proven"
            rows.append((str(point["k"]), risk, mean, worst, proof, listed(point["assets"], 8)))
        yield f"{units.risk} and {units.gain} in {units.percent}, in {self.seconds:.3f} s."
        yield Grid(rows, ">>>><<") if rows[1:] else "No goal gives a portfolio at these settings."
        if best := self.best_sharpe:
            yield (
                f"{ratio_title(best, units)}{'' if best.proven else ', not proven'}: "
                f"{listed(best.holdings, 8)}, at T = {best.volatility:.4g}{units.percent}."
            )


def _described(best: Portfolio) -> dict[str, Any]:
    return {
        "weights": best.holdings,
        "volatility": best.volatility,
        "expected_return": best.expected_return,
        "worst_case_return": best.worst_case_return,
        "sharpe": best.sharpe,
        "worst_case_sharpe": best.worst_case_sharpe,
        "proven": best.proven,
    }


def trace(inputs: Inputs) -> Frontier:
    started = time.perf_counter()
    time_limit = inputs.running.time_limit
    view = solution.search(inputs, time_limit / 4).view
    view, frontiers, stopped = frontiers_of(inputs, view, started + time_limit)
    notes = inputs.all_notes + inputs.paper_unused
    if view.units.basis:
        notes.append(view.units.basis_note)
    if view.per_goal:
        notes.append("Each point is solved on its own. Between two pieces nothing is known.")
    else:
        notes.append("The frontier is straight between the two ends of a piece.")
    points = point_rows(view, frontiers)
    notes += escape_warnings_among((name for x in points for name in x["assets"]), view.choices)
    if not all(point["proven"] for point in points) or stopped:
        option = inputs.spelling.name("time_limit")
        notes.append(Urgent(f"The frontier is unfinished. A larger {option} may help."))
    return Frontier(view, frontiers, time.perf_counter() - started, tuple(notes))


def frontiers_of(inputs: Inputs, view: View, deadline: float) -> tuple[View, Frontiers, bool]:
    """The view with all that was found, its frontiers, and whether they were cut short."""
    posed = inputs.posed

    def left() -> float:
        return max(deadline - time.perf_counter(), 0.0)

    with watched() as progress:
        if not view.per_goal:
            search = inputs.memory.search(view.market, view.constraints, view.setting)
            follow = progress.following(lambda path: f"{path.proven[1:].sum()} sizes proven")
            path = search.run(left(), progress.cancel, progress=follow)
            whole = view_of(posed.settled, posed.problem, path, view.lifted)
            return whole, exact_frontier(whole), False
        searches = [FrontierSearch(posed.problem.market, *x) for x in frontier_questions(view)]
        while left() and not progress.cancel.is_set() and not all(x.done for x in searches):
            for each in searches:
                each.run(min(left(), REFRESH_SECONDS), progress.cancel)
            own = searches[0].path()
            progress.report(f"Point {len(own.points)} of {own.planned}")
    sparse, dense = (each.path().rescaled(view.units.years) for each in searches)
    return view, (sparse, dense), not searches[0].done
