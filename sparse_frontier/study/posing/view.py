"""A problem and what is known of its answer, in the units that the user reads."""

from dataclasses import dataclass

from sparse_frontier.data import ReturnsTable
from sparse_frontier.engine import (
    Constraints,
    InfeasibleError,
    Market,
    Portfolio,
    Setting,
    SharpePath,
    optimise,
)
from sparse_frontier.engine.analysis import Interval, Lifted, beta_intervals
from sparse_frontier.engine.problem import SizePath
from sparse_frontier.study.money.wealth import Wealth
from sparse_frontier.study.options import Choices
from sparse_frontier.study.posing.problems import Problem
from sparse_frontier.study.posing.settling import Settled
from sparse_frontier.study.units import Units


@dataclass(frozen=True, eq=False)
class View:
    """The market, setting, path, intervals and portfolio are all in the units on screen.

    `table` and `choices` are settled: against a benchmark, the table has active returns.
    """

    table: ReturnsTable
    choices: Choices  # per year, with every figure filled in
    problem: Problem  # per year
    units: Units
    setting: Setting
    path: SizePath
    intervals: tuple[Interval, ...]  # of β; none for a goal that takes no β
    portfolio: Portfolio | None
    infeasible: InfeasibleError | None  # why there is no portfolio
    wealth: Wealth
    lifted: tuple[Lifted, ...] = ()  # where the restrictions were priced
    notes: tuple[str, ...] = ()  # on how the asset table and the benchmark fit the data
    passing: bool = False  # it previews a stop of a slider that is held

    @property
    def market(self) -> Market:
        return self.path.market

    @property
    def constraints(self) -> Constraints:
        """After screening."""
        return self.path.constraints

    @property
    def size(self) -> int | None:
        """Of the portfolio. A pinned asset takes a place even at a weight of zero."""
        if self.portfolio is None:
            return None
        return len({*self.portfolio.support.tolist(), *self.constraints.always})

    @property
    def beta_unit(self) -> str:
        """The unit of β, which is that of the objective."""
        if self.choices.max_sharpe:
            return f"{self.units.short_ratio} {self.units.time}"
        return self.units.beta(self.choices.min_risk)

    @property
    def derived_budget(self) -> float | None:
        """The risk budget T at which P2 gives the portfolio of the highest Sharpe ratio."""
        return self.portfolio.volatility if self.portfolio and self.choices.max_sharpe else None

    @property
    def has_mandate(self) -> bool:
        return bool(self.constraints.mandate)

    @property
    def per_goal(self) -> bool:
        """Whether each goal and γ takes a search of its own, so that there is no Sharpe path."""
        return not isinstance(self.path, SharpePath)

    @property
    def sharpe_path(self) -> SharpePath:
        """For what holds only in the paper's model, where one path answers every setting."""
        assert isinstance(self.path, SharpePath)
        return self.path


def read_view(settled: Settled, problem: Problem, path: SizePath) -> View:
    """All three are per year, and the choices have every figure filled in."""
    return view_of(settled, problem, in_units(path, settled.units))


def view_of(
    settled: Settled, problem: Problem, path: SizePath, lifted: tuple[Lifted, ...] = ()
) -> View:
    """As `read_view`, for a path that is already in the units on screen."""
    units = settled.units
    setting = problem.setting.rescaled(units.years)
    try:
        portfolio, infeasible = optimise(path, setting), None
    except InfeasibleError as error:
        portfolio, infeasible = None, error
    return View(
        settled.table,
        settled.choices,
        problem,
        units,
        setting,
        path,
        () if settled.choices.max_sharpe else beta_intervals(path, setting),
        portfolio,
        infeasible,
        settled.wealth,
        lifted,
        settled.notes,
    )


def in_units(yearly: SizePath, units: Units) -> SizePath:
    return yearly if units.years == 1 else yearly.rescaled(units.years)
