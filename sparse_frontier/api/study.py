"""`Study`: data and settings, with a method for each question that can be asked of them."""

import copy
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Self, TypeVar

import pandas as pd

from sparse_frontier.api import sources
from sparse_frontier.api.inputs import Inputs, Memory
from sparse_frontier.api.keywords import (
    ASSET_KEYWORDS,
    asset_names,
    goals_among,
    merged,
    read_choices,
    read_options,
    read_value,
    refuse_dropped,
    require_restorable,
)
from sparse_frontier.api.refusal import explained
from sparse_frontier.api.results import (
    backtest,
    comparison,
    frontier,
    inspection,
    path,
    solution,
    validation,
)
from sparse_frontier.api.results.base import Result
from sparse_frontier.api.sources import PathLike, Source
from sparse_frontier.api.units import unit_doubts
from sparse_frontier.data import DataError, ReturnsTable
from sparse_frontier.data.common import Urgent, as_frame, listed
from sparse_frontier.engine import EngineError
from sparse_frontier.study.options import Choices, RunOptions, Switch
from sparse_frontier.study.posing.markets import years_in
from sparse_frontier.study.sharing.keywords import InPython, Keywords, Spelling, keywords_of
from sparse_frontier.study.sharing.scenario import Scenario, open_scenario, write_scenario
from sparse_frontier.study.text import describe_table
from sparse_frontier.study.units import units_of

_Answer = TypeVar("_Answer")
# On the dashboard an untouched γ or β follows the data. A keyword that is left out is zero.
_DEFAULTS = Choices(gamma=0.0, beta=0.0)


class Study:
    """Prices and settings, and everything that the dashboard and the commands work out from them.

    Parameters
    ----------
    source
        A DataFrame of prices or returns with a column for each asset, a path, several paths, or
        ``"sample"``. A DataFrame is read and cleaned as a file is.
    **keywords
        The commands' flags with underscores, in their units and with their defaults. Returns,
        volatilities and limits on weights are **in percent**, and per year unless
        ``per="period"``. The goal is one of ``risk_budget``, ``target``, ``least_risk`` and
        ``max_sharpe``.
        ``risk_budget``, ``target``, ``gamma`` and ``beta`` may be ``"auto"``, for the dashboard's
        suggestion. A flag that can be repeated takes a list, or a dict such as
        ``group={"Energy": (5, 20)}``. ``sparse-frontier solve --help`` describes each.

    Every method takes the same keywords, for that call alone. It returns a result with a `table`,
    a `plot()` and a `to_dict()`, or raises `engine.EngineError` with `remedies` that were tried.

    Examples
    --------
    >>> study = Study("sample", risk_budget=15, gamma=0.2, beta=0.2)
    >>> study.solve(max_assets=2).weights.round(2).to_dict()
    {'UNH': 0.39, 'LLY': 0.31}
    """

    def __init__(self, source: Source, **keywords: Any) -> None:
        self._open(source, None, keywords)

    @classmethod
    def from_scenario(cls, scenario: PathLike, source: Source, **keywords: Any) -> Self:
        """A study with the settings of a scenario file, which `keywords` override.

        A scenario holds no prices, nor how they were cleaned, so give those as for any study.
        """
        study = cls.__new__(cls)
        study._open(source, open_scenario(sources.path_of(scenario, "scenario")), keywords)
        return study

    def replace(self, **keywords: Any) -> Self:
        """The same study with other keywords. None puts one back to its default.

        The two share their searches, so in the paper's model a new γ, β or goal costs none.
        """
        changed = copy.copy(self)
        changed._adopt(keywords)
        return changed

    def inspect(self, **keywords: Any) -> inspection.Inspection:
        """How the data was read and cleaned, and each asset's mean and volatility."""
        return self._answer(inspection.inspect, inspection.attempt, keywords)

    def solve(self, **keywords: Any) -> solution.Solution:
        """The portfolio for these settings, with its proof, and with holdings, its orders."""
        return self._answer(solution.solve, solution.attempt, keywords)

    def path(self, **keywords: Any) -> path.Path:
        """The best portfolio of every size, and with a goal, the range of β that chooses each."""
        return self._answer(path.find_path, path.attempt, keywords)

    def frontier(self, **keywords: Any) -> frontier.Frontier:
        """Return against risk as the goal varies, at this γ and β."""
        return self._answer(frontier.trace, solution.attempt, keywords)

    def validate(self, **keywords: Any) -> validation.Validation:
        """The best portfolio of each size, cross-validated: judged on data that it never saw."""
        return self._answer(validation.validate, validation.attempt, keywords)

    def compare(self, **keywords: Any) -> comparison.Comparison:
        """These settings beside other strategies and equal weights, out of sample."""
        return self._answer(comparison.compare, comparison.attempt, keywords, walking=True)

    def backtest(self, **keywords: Any) -> backtest.Backtest:
        """How these settings would have done, walk-forward on a rolling window."""
        return self._answer(backtest.backtest, backtest.attempt, keywords, walking=True)

    def report(self, file: PathLike, **keywords: Any) -> None:
        """Write the dashboard's HTML report to `file`."""
        study = self.replace(**keywords)
        sources.path_of(file)  # before the work

        def build(inputs: Inputs) -> str:
            from sparse_frontier.api.report import build_report  # it loads Plotly

            return build_report(inputs, study._inputs(walking=True))

        _write(file, study._answer(build, solution.attempt, {}))

    def save(self, file: PathLike) -> None:
        """Write the settings to `file` as a scenario, which the dashboard can restore."""
        inputs = self._inputs()
        years_in("year", inputs.table, "A scenario's figures are per year")
        require_restorable(inputs.choices)
        _write(file, write_scenario(inputs.choices, inputs.table))

    @property
    def returns(self) -> pd.DataFrame:
        """The clean returns, in percent, with a row for each period and a column for each asset."""
        return as_frame(self._inputs().table)

    def __repr__(self) -> str:
        inputs = self._inputs(walking=True)
        keywords = keywords_of(inputs.choices, units_of(inputs.table, inputs.choices).years)
        if not inputs.has_goal:
            del keywords["risk_budget"]
        settings = InPython().changes(keywords) or "no settings"
        return f"<Study of {describe_table(inputs.table)}: {settings}>"

    def _open(self, source: Source, scenario: Scenario | None, keywords: Keywords) -> None:
        self._source = sources.hold(source)
        self._scenario = scenario
        self._memory = Memory()
        self._keywords: Keywords = {}
        self._adopt(keywords)

    def _adopt(self, keywords: Keywords) -> None:
        """It reads the data too, so that a mistake is met where it was made."""
        if keywords.get("asset_table") is not None:
            keywords = keywords | {"asset_table": sources.hold_assets(keywords["asset_table"])}
        self._keywords = merged(self._keywords, keywords)
        self._inputs(walking=True)

    def _answer(
        self,
        work: Callable[[Inputs], _Answer],
        attempt: Callable[[Inputs], object],
        keywords: Keywords,
        walking: bool = False,
    ) -> _Answer:
        """`attempt` is a quick trial of `work`, by which the remedies for a refusal are tested."""
        study = self.replace(**keywords)
        inputs = study._inputs(walking)

        def attempt_with(changes: Keywords) -> None:
            attempt(study.replace(**changes)._inputs(walking))

        try:
            answer = work(inputs)
        except EngineError as error:
            refusal = explained(error, inputs, attempt_with)
            doubts = unit_doubts(inputs.choices, study._keywords, inputs.table, inputs.spelling)
            refusal.message = "\n".join([*doubts, refusal.message])
            raise refusal from None
        if isinstance(answer, Result):
            self._warn(answer)
        return answer

    def _warn(self, result: Result) -> None:
        """A script may use the figures and never print the notes."""
        for warning in result.warnings:
            warnings.warn(warning, stacklevel=4)

    def _spelling(self) -> Spelling:
        return InPython()

    def _inputs(self, walking: bool = False) -> Inputs:
        """Only for `walking` forward does a changing universe keep all of its rows."""
        keywords, spelling = self._keywords, self._spelling()
        base = self._scenario.choices if self._scenario else _DEFAULTS
        changing = keywords.get("changing_universe", base.changing_universe) or False
        table = self._table(walking and read_value("changing_universe", Switch(), changing))
        notes = [*(sources.caution_text(each, spelling) for each in table.cautions), *table.notes]
        choices = self._with_names(read_choices(base, keywords, table), table)
        choices = self._with_assets(choices, table, notes)
        if self._scenario:
            years_in("year", table, "A scenario's figures are per year")
            notes += _scenario_notes(self._scenario, choices, table)
        notes += unit_doubts(choices, keywords, table, spelling)
        has_goal = bool(goals_among(keywords) or self._scenario)
        running = read_options(RunOptions, keywords)
        typed = frozenset(name for name, value in keywords.items() if value is not None)
        return Inputs(
            table, choices, running, typed, has_goal, tuple(notes), spelling, self._memory
        )

    def _table(self, changing: bool) -> ReturnsTable:
        keywords = sources.data_keywords(self._keywords | {"changing_universe": changing or None})
        return self._memory.remembered(
            ("table", *keywords.items()),
            lambda: sources.load_table(self._source, keywords, self._spelling()),
        )

    def _with_names(self, choices: Choices, table: ReturnsTable) -> Choices:
        """A name that was typed must be in the data. One from a scenario need not."""
        refuse_dropped("benchmark", choices.benchmark, table, self._spelling())
        names: dict[str, Any] = {
            keyword: asset_names(keyword, getattr(choices, keyword), table, self._spelling())
            for keyword in ("always", "never")
            if keyword in self._keywords
        }
        return replace(choices, **names)

    def _with_assets(self, choices: Choices, table: ReturnsTable, notes: list[str]) -> Choices:
        given = {name: self._keywords.get(name) for name in ASSET_KEYWORDS}
        spelling = self._spelling()
        if (held := given.pop("asset_table")) is None:
            if stray := [name for name, value in given.items() if value is not None]:
                raise DataError(
                    f"{spelling.name(stray[0])} is about the asset table. Pass "
                    f"{spelling.name('asset_table')} too."
                )
            removed = "asset_table" in self._keywords
            return replace(choices, asset_table=Choices.asset_table) if removed else choices
        assets, assumed = self._memory.remembered(
            ("assets", held, table.digest, repr(given)),
            lambda: sources.load_assets(held, given, table, spelling),
        )
        notes += assumed
        return replace(choices, asset_table=assets)


def _scenario_notes(scenario: Scenario, choices: Choices, table: ReturnsTable) -> list[str]:
    notes: list[str] = []
    if not choices.changing_universe and (warning := scenario.data_warning(table)):
        notes.append(Urgent(warning))
    if scenario.choices.beta and "beta" in choices.automatic:
        notes.append("The scenario's β is not used: it is automatic here, to suit the goal.")
    if unknown := choices.unknown_names(table.names):
        notes.append(Urgent(f"Pinned, but not in this data, so ignored: {listed(unknown, 10)}."))
    return notes


def _write(file: PathLike, text: str) -> None:
    try:
        sources.path_of(file).write_text(text, "utf-8")
    except OSError as error:
        raise DataError(
            f"Cannot write {file}: {error.strerror}. Give a path in a folder that you can write to."
        ) from None
