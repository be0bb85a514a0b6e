"""`path`: the best portfolio of every size, by Sharpe ratio or for a goal."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING, Any

import pandas as pd

from sparse_frontier.api.inputs import Inputs
from sparse_frontier.api.progress import watched
from sparse_frontier.api.results.base import Block, Grid, Result
from sparse_frontier.data.common import listed
from sparse_frontier.engine import InfeasibleError, Setting, SharpePath, optimise
from sparse_frontier.engine.analysis import beta_intervals
from sparse_frontier.engine.common import frozen
from sparse_frontier.engine.problem import MandatePath, SizePath
from sparse_frontier.engine.search import solve_with
from sparse_frontier.study.options import GoalOptions
from sparse_frontier.study.posing.escapes import escape_warnings_among
from sparse_frontier.study.posing.posing import attempt_portfolio
from sparse_frontier.study.posing.view import View, view_of
from sparse_frontier.study.tables.sparsity import beta_table, size_rows, step_rows

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

NAMES_SHOWN = 8


@dataclass(frozen=True, eq=False, repr=False)
class Path(Result):
    """The best portfolio of every size. Its chart is the staircase of β, if the goal has a β."""

    _view: View
    _has_goal: bool
    seconds: float
    notes: tuple[str, ...]

    @property
    def table(self) -> pd.DataFrame:
        """A row for each number of holdings, k."""
        columns = None if self._sizes else ["k", "sharpe", "sharpe_bound", "proven", "assets"]
        return pd.DataFrame(self.to_dict()["sizes"], columns=columns).set_index("k")

    @property
    def steps(self) -> pd.DataFrame:
        """The range of β that chooses each size. Only a goal that takes a β has any."""
        return beta_table(self._view, self._view.intervals if self._has_goal else ())

    def to_dict(self) -> dict[str, Any]:
        path, setting = self._view.path, self._view.setting if self._has_goal else None
        sizes = size_rows(path, self._sizes, setting)
        content = {"sizes": sizes, "seconds": self.seconds, "notes": list(self.notes)}
        if setting is not None:
            content["steps"] = step_rows(self._view.intervals)
        return content

    @property
    def _sizes(self) -> list[int]:
        return [k for k in self._view.path.sizes if k <= (self._view.setting.max_assets or k)]

    def _figure(self) -> "Figure":
        from sparse_frontier.charts.sparsity import size_figure, staircase_figure

        if self._has_goal and self._view.intervals:
            return staircase_figure(self._view)
        return size_figure(replace(self._view, portfolio=None), ())

    def _blocks(self) -> Iterator[Block]:
        yield self._size_grid()
        yield f"{_summary(self._view.path, self._sizes)}, in {self.seconds:.3f} s."
        if self._has_goal and not self._view.choices.max_sharpe:
            rows = [
                (str(x.size), f"{x.low:.6g}", f"{x.high:.6g}", "proven" if x.proven else "so far")
                for x in self._view.intervals
            ]
            yield Grid([("Holdings", "β from", "β below", ""), *rows], ">>><")

    def _size_grid(self) -> Grid:
        path, units = self._view.path, self._view.units
        rows = [["k", f"{units.ratio} per {units.per}", "Proof", "Assets"]]
        for k in self._sizes:
            proof = "proven" if path.proven[k] else f"gap {100 * path.gap[k]:.2g}%"
            rows.append([str(k), f"{path.sharpe[k]:.6f}", proof, _assets(path, k)])
        if not self._has_goal:
            return Grid(rows, ">><<")
        values = path.values(self._view.setting.model)[self._sizes]
        heading = "Objective before β"
        if self._view.choices.max_sharpe:
            heading = "Ratio after γ"
            values = -values
        column = [heading, *(f"{value:.8g}" for value in values)]
        for row, cell in zip(rows, column, strict=True):
            row.insert(1, cell)
        return Grid(rows, ">>><<")


def attempt(inputs: Inputs) -> None:
    attempt_portfolio(_with_any_goal(inputs).posed)


def find_path(given: Inputs) -> Path:
    inputs = _with_any_goal(given)
    problem, time_limit = inputs.posed.shown, inputs.running.time_limit
    setting = problem.setting
    with watched(problem.kernels) as progress:
        search = inputs.memory.search(problem.market, problem.constraints, setting)
        before = search.path().seconds
        follow = progress.following(lambda path: _summary(path, list(path.sizes)))
        path = search.run(time_limit, progress.cancel, only=_each_size(setting), progress=follow)
        path = _with_decided_sizes(path, setting)
        seconds = path.seconds - before
        if not isinstance(path, SharpePath) and not beta_intervals(path, setting):
            solve_with(search, setting, max(time_limit - seconds, 0), progress.cancel)  # says why
    view = view_of(inputs.posed.settled, inputs.posed.problem, path)
    notes = inputs.all_notes + inputs.paper_unused
    if view.units.basis:
        notes.append(view.units.basis_note)
    most = setting.max_assets or path.max_size
    held = (path.market.names[i] for k in path.sizes if k <= most for i in path.supports[k])
    notes += escape_warnings_among(held, view.choices)
    if not path.sizes:
        notes.append(f"No asset beats {view.units.baseline}, so the best portfolio holds none.")
    elif path.sizes.stop <= most:
        gain = "Sharpe ratio" if isinstance(path, SharpePath) else "objective"
        notes.append(f"More than {path.sizes.stop - 1} holdings add nothing to the {gain}.")
    if not path.proven[: most + 1].all():
        notes.append(progress.stop_warning(seconds, time_limit, inputs.spelling.name("time_limit")))
    return Path(view, given.has_goal, seconds, tuple(notes))


def _with_any_goal(inputs: Inputs) -> Inputs:
    """In the paper's model every goal has the same path, so none is needed."""
    if inputs.has_goal:
        return inputs
    any_goal = replace(inputs, choices=replace(inputs.choices, risk_budget=1.0), has_goal=True)
    if any_goal.posed.problem.given.mandate:
        inputs.require_goal("Under a mandate the best assets depend on a goal.")
    if inputs.typed & {field.name for field in fields(GoalOptions)}:
        inputs.require_goal("These options need a goal.")
    return any_goal


def _each_size(setting: Setting) -> list[Setting]:
    """With a cap on holdings, the settings that prove each size up to it, and no larger one."""
    caps = range(max(setting.min_assets, 1), (setting.max_assets or 0) + 1)
    return [replace(setting, beta=0.0, max_assets=cap) for cap in caps]


def _with_decided_sizes(path: SizePath, setting: Setting) -> SizePath:
    """A size is proven when `solve` would call it so, though its bound may be a rounding short."""
    if not isinstance(path, MandatePath):
        return path
    bounds = path.objective_bound.copy()
    for each in _each_size(setting):
        with suppress(InfeasibleError):
            if optimise(path, each).proven:
                size = min(each.max_assets or path.max_size, path.max_size)
                bounds[size] = path.objective[size]
    return replace(path, objective_bound=frozen(bounds))


def _summary(path: SizePath, sizes: list[int]) -> str:
    proven = int(path.proven[sizes].sum())
    gap = f", widest gap {path.gap[sizes].max():.2%}" if proven < len(sizes) else ""
    return f"{proven} of {len(sizes)} sizes proven{gap}"


def _assets(path: SizePath, k: int) -> str:
    """Long supports are shown as changes from the size before."""
    names = path.market.names
    now, before = set(path.supports[k]), set(path.supports[k - 1])
    if len(now) <= NAMES_SHOWN or not before:
        return listed((names[i] for i in sorted(now)), NAMES_SHOWN)
    changes = [f"+{names[i]}" for i in sorted(now - before)]
    return listed(changes + [f"-{names[i]}" for i in sorted(before - now)], NAMES_SHOWN)
