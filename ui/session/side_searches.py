"""The extra searches that price each restriction."""

from collections.abc import Iterator

from engine import InfeasibleError, Portfolio, optimise
from engine.analysis import Lifted, Relief
from engine.problem import SizePath
from study.problems import Problem
from study.units import Units
from study.view import in_units
from ui.session.jobs import Watch
from ui.session.searches import SEARCHES


def side_watches(problem: Problem, path: SizePath) -> dict[Relief, Watch]:
    """One for each restriction. `problem` and `path` are per year."""
    return {
        each: Watch(
            SEARCHES.job(problem.market, each.constraints, each.setting), each.setting, side=True
        )
        for each in problem.reliefs(path)
    }


def lift_each(sides: dict[Relief, Watch], current: Portfolio, units: Units) -> Iterator[Lifted]:
    """`current` and the results are in `units`."""
    for relief, watch in sides.items():
        try:
            best = optimise(in_units(watch.job.path(), units), watch.setting.rescaled(units.years))
        except InfeasibleError:
            continue
        yield relief.priced(best, current)
