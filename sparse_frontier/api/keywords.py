"""From the keywords that a `Study` was given to the values of its options."""

import difflib
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields, replace
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from sparse_frontier.data import ReturnsTable
from sparse_frontier.data.common import Cleaning, Reading
from sparse_frontier.engine import EngineError
from sparse_frontier.study.options import (
    AssetFileOptions,
    Choices,
    Figure,
    Figures,
    GoalOptions,
    Kind,
    ModelName,
    OneOf,
    Options,
    RunOptions,
    Whole,
)
from sparse_frontier.study.options.choices import SUGGESTED
from sparse_frontier.study.options.kinds import as_texts
from sparse_frontier.study.sharing.keywords import AUTOMATIC, Keywords, Spelling, keyword_names

# Each of these chooses the model, so only one may be given.
GOALS: dict[str, ModelName] = {
    "risk_budget": "max-return",
    "target": "min-risk",
    "least_risk": "min-risk",
    "max_sharpe": "max-return",
}
DATA_KEYWORDS = tuple(field.name for each in (Reading, Cleaning) for field in fields(each))
ASSET_KEYWORDS = ("asset_table", *keyword_names(AssetFileOptions).values())
KEYWORDS = {
    *DATA_KEYWORDS,
    *ASSET_KEYWORDS,
    *keyword_names(Choices).values(),
    *keyword_names(RunOptions).values(),
}

# Flags that are methods in Python.
_ELSEWHERE = {
    "scenario": "Study.from_scenario(file, source)",
    "report": "study.report(file)",
    "json": "the result's to_dict()",
    "without": "None for the keyword that is to go back to its default",
}

_Options = TypeVar("_Options", bound=Options)


def merged(before: Keywords, changes: Keywords) -> Keywords:
    """`before` with `changes`, in which a new goal takes the place of the old one."""
    for keyword in changes.keys() - KEYWORDS:
        raise TypeError(f"A Study has no keyword {keyword!r}. {_hint(keyword)}")
    changes = {name: _snapshot(value) for name, value in changes.items()}
    goals = goals_among(changes)
    if len(goals) > 1:
        raise EngineError(f"{' and '.join(goals)} are different goals. Give only one.")
    kept = {name: value for name, value in before.items() if not (goals and name in GOALS)}
    return kept | changes


def _hint(keyword: str) -> str:
    if keyword in _ELSEWHERE:
        return f"Use {_ELSEWHERE[keyword]}."
    close = difflib.get_close_matches(keyword, KEYWORDS, n=1, cutoff=0.7)
    return f"Did you mean {close[0]}?" if close else "They are the commands' flags."


def _snapshot(value: Any) -> Any:
    """Keywords are read anew for each call, when a list may be edited or a generator spent."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {name: _snapshot(each) for name, each in value.items()}
    if isinstance(value, list | set | Iterator):
        return list(value)
    return value.copy() if isinstance(value, pd.Series | pd.DataFrame) else value


def goals_among(keywords: Keywords) -> list[str]:
    """A switch that is off, however that is spelled, is no goal."""
    given = _values(GoalOptions, {name: keywords[name] for name in GOALS if name in keywords})
    return [name for name in given if keywords[name] is not None and given[name] is not False]


def read_options(options: type[_Options], keywords: Keywords) -> _Options:
    return options(**_values(options, keywords))


def read_choices(base: Choices, keywords: Keywords, table: ReturnsTable) -> Choices:
    """`base`, which is per year, with the keywords in force. The asset table is read apart."""
    values = _values(Choices, {k: x for k, x in keywords.items() if k != "asset_table"})
    if values.get("paper_protocol"):
        values.setdefault("units", "period")
    if goals := goals_among(keywords):
        values = {"least_risk": False, "max_sharpe": False, **values, "model": GOALS[goals[0]]}
        # β is a variance in one model and a return in the other, and a ratio takes none.
        if base.beta and (values["model"] != base.model or values["max_sharpe"]):
            values.setdefault("beta", None)
    typed = Choices(**values)
    if values.get("units", base.units) == "period" and table.periods_per_year:
        typed = typed.rescaled(table.periods_per_year)
    return replace(base, **{name: getattr(typed, name) for name in values})


def require_restorable(choices: Choices) -> None:
    """A keyword's limits are left to the engine, but a scenario's are checked as it is opened."""
    declared = Choices.declared()
    for name, keyword in keyword_names(Choices).items():
        kind, value = declared[name].kind, getattr(choices, name)
        try:
            if value is not None and isinstance(kind, Figure | Whole):
                kind.read(kind.write(value))
        except ValueError as expected:
            raise EngineError(f"{keyword} must be {expected}, not {value!r}.") from None


def _values(options: type[Options], keywords: Keywords) -> dict[str, Any]:
    """By the names of their fields. None stands for the default."""
    declared = options.declared()
    values: dict[str, Any] = {}
    for name, keyword in keyword_names(options).items():
        if keyword not in keywords:
            continue
        given = keywords[keyword]
        if given is None:
            values[name] = 0.0 if name in ("gamma", "beta") else getattr(options, name)
        elif name in SUGGESTED and isinstance(given, str) and given == AUTOMATIC:
            values[name] = None
        else:
            values[name] = read_value(keyword, declared[name].kind, given)
    return values


def read_value(keyword: str, kind: Kind, given: Any, error: type[Exception] = EngineError) -> Any:
    """What was given for `keyword`, or a refusal that says what it takes."""
    try:
        return parse(kind, given)
    except ValueError as expected:
        is_table = isinstance(given, pd.Series | pd.DataFrame)
        shown = f"a {type(given).__name__}" if is_table else f"{given!r:.60}"
        raise error(f"{keyword} must be {expected}, not {shown}.") from None


def parse(kind: Kind, given: Any) -> Any:
    """A value as Python or a flag gives it. A `ValueError` says what was expected."""
    if not (kind.many or _is_single(given)):
        raise ValueError(" or ".join(kind.choices) if isinstance(kind, OneOf) else "a single value")
    entries = _entries(given)
    if isinstance(kind, Figures):
        entries = [part for entry in entries for part in entry.split(",")]
    if kind.many:
        return tuple(kind.from_flag(entry) for entry in entries)
    return kind.from_flag(entries[0])


def _is_single(given: Any) -> bool:
    return isinstance(given, str | os.PathLike) or not isinstance(given, Iterable)


def _entries(given: Any) -> list[str]:
    """As flags would spell them: {"Energy": (5, None)} is Energy=5:."""
    if isinstance(given, Mapping):
        return [f"{name}={_sides(value)}" for name, value in given.items()]
    if _is_single(given):
        return as_texts(given)
    if not all(map(_is_single, given)):
        raise ValueError("a value, a flat list or a dict")
    return [as_texts(each)[0] for each in given]


def _sides(value: Any) -> str:
    sides = [value] if _is_single(value) else value
    return ":".join("" if side is None else "".join(as_texts(side)) for side in sides)


def asset_names(
    keyword: str, entries: tuple[str, ...], table: ReturnsTable, spelling: Spelling
) -> tuple[str, ...]:
    """The assets that `entries` name, each of which may list several with commas between."""
    names = []
    for entry in entries:
        names += [entry] if entry in table.names else [part.strip() for part in entry.split(",")]
    for name in names:
        refuse_dropped(keyword, name, table, spelling)
        if name not in table.names:
            close = [each for each in table.names if each == f"Asset {name}"]
            close += difflib.get_close_matches(name.upper(), table.names, n=1)
            remedy = f"Did you mean {close[0]}?" if close else "`inspect` lists the names."
            raise EngineError(f"The data has no asset named {name!r}. {remedy}")
    return tuple(names)


def refuse_dropped(keyword: str, name: str | None, table: ReturnsTable, spelling: Spelling) -> None:
    """Otherwise the user would be told that an asset in their file does not exist."""
    if name in table.dropped:
        raise EngineError(
            f"Cleaning dropped {name} for {table.dropped[name]}. Leave it out of "
            f"{spelling.name(keyword)}, or change the cleaning; `inspect` shows its notes."
        )
