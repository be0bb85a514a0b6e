"""What a `Study` works from, and what it remembers for the studies that are made from it."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from sparse_frontier.data import ReturnsTable
from sparse_frontier.engine import Constraints, EngineError, Market, Setting
from sparse_frontier.engine.analysis import Suggestion
from sparse_frontier.engine.market import Estimator
from sparse_frontier.engine.problem import SizePath
from sparse_frontier.engine.search import Search, open_search, search_key
from sparse_frontier.study.evidence.plans import todays_table
from sparse_frontier.study.options import Choices, RunOptions
from sparse_frontier.study.posing.markets import history_warning
from sparse_frontier.study.posing.posing import Posed, Poser
from sparse_frontier.study.sharing.keywords import Spelling

MOST_REMEMBERED = 16
_Value = TypeVar("_Value")


class Memory(Poser):
    """The tables, markets and searches that were used last."""

    def __init__(self) -> None:
        self._known: dict[Hashable, Any] = {}

    def __reduce__(self) -> tuple[type["Memory"], tuple[()]]:
        return Memory, ()  # a search cannot be pickled, and can be done again

    def remembered(self, key: Hashable, work_out: Callable[[], _Value]) -> _Value:
        value = self._known.pop(key) if key in self._known else work_out()
        self._known[key] = value
        if len(self._known) > MOST_REMEMBERED:
            del self._known[next(iter(self._known))]
        return value

    def market(self, table: ReturnsTable, estimator: Estimator) -> Market:
        fresh = super().market
        return self.remembered((table.digest, estimator), lambda: fresh(table, estimator))

    def suggestion_under(
        self, market: Market, given: Constraints, like: Setting, plain: Suggestion
    ) -> Suggestion:
        fresh = super().suggestion_under
        key = market.digest, given, like, plain
        return self.remembered(key, lambda: fresh(market, given, like, plain))

    def search(
        self, market: Market, constraints: Constraints, setting: Setting
    ) -> Search[SizePath]:
        """One that can answer `setting`, with whatever it has proven so far."""
        key = market.digest, search_key(constraints, setting)
        return self.remembered(key, lambda: open_search(market, constraints, setting))


@dataclass(frozen=True, eq=False)
class Inputs:
    table: ReturnsTable
    choices: Choices  # per year
    running: RunOptions
    typed: frozenset[str]  # the keywords that were given, as against a scenario's or defaults
    has_goal: bool
    notes: tuple[str, ...]  # on the reading of the data
    spelling: Spelling
    memory: Memory

    @cached_property
    def posed(self) -> Posed:
        """Today's problem. Where assets come and go, that is the last window's."""
        self.require_goal()
        return self.memory.pose(todays_table(self.table, self.choices), self.choices)

    @property
    def all_notes(self) -> list[str]:
        """On the data, on how the choices fit it, and on its estimates."""
        return [*self.notes, *self.posed.settled.notes, *self.posed.problem.market.notes]

    @property
    def short_history(self) -> list[str]:
        """A warning, if one is due, for a result that has no market of its own to give it."""
        warning = history_warning(self.table, self.choices.mean)
        return [warning] if warning else []

    def require_goal(self, cause: str = "A portfolio needs a goal.") -> None:
        if not self.has_goal:
            goals = ("max_sharpe", "least_risk", "target", "risk_budget")
            *others, last = map(self.spelling.name, goals)
            raise EngineError(f"{cause} Add {', '.join(others)} or {last}.")

    @property
    def paper_unused(self) -> list[str]:
        """A note, if one is due, for a result that only the exact search can give."""
        note = "The exact search was used: the paper's algorithm is for `solve` and `backtest`."
        return [note] if self.running.method == "paper" else []

    def uses_paper(self) -> bool:
        """Whether the paper's algorithm is to search. Its options are refused without it."""
        running = self.running
        if running.method == "paper":
            return True
        add_method = f"Add {self.spelling.given('method', 'paper')}."
        if running.drop_rate:
            option = self.spelling.name("drop_rate")
            raise EngineError(f"{option} belongs to the paper's warm start. {add_method}")
        if running.no_pruning:
            option = self.spelling.name("no_pruning")
            raise EngineError(f"{option} belongs to the paper's algorithm. {add_method}")
        return False
