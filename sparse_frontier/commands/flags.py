"""Flags from the declarations of the options, and choices from the flags that were given."""

import argparse
import difflib
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from sparse_frontier.commands.data_flags import load_table
from sparse_frontier.data import DataError, ReturnsTable
from sparse_frontier.data.common import AssetTable, UnclearError, listed
from sparse_frontier.data.reading import open_files, read_asset_table
from sparse_frontier.engine import EngineError
from sparse_frontier.engine.common import Remedy
from sparse_frontier.engine.market import Per
from sparse_frontier.study.options import (
    AssetFileOptions,
    Assets,
    Choices,
    Figures,
    Kind,
    ModelName,
    OneOf,
    Option,
    Options,
    Switch,
)
from sparse_frontier.study.posing.markets import (
    ASK_FOR_FREQUENCY,
    build_estimator,
    build_market,
    history_warning,
)
from sparse_frontier.study.posing.problems import Problem, build_problem
from sparse_frontier.study.posing.settling import Settled, settle

# Each of these flags chooses the model, so only one may be given.
_MODELS: dict[str, ModelName] = {
    "risk_budget": "max-return",
    "target": "min-risk",
    "least_risk": "min-risk",
}


def add_flags(
    parser: argparse.ArgumentParser, title: str, options: type[Options], needs_goal: bool = False
) -> None:
    """A flag that is not given stays None, so that its default is the declared one."""
    group, declared = parser.add_argument_group(title), options.declared()
    goals = (
        group.add_mutually_exclusive_group(required=needs_goal) if "model" in declared else group
    )
    for name, option in declared.items():
        if option.flag is not None:
            (goals if name in _MODELS else group).add_argument(
                flag_of(name),
                dest=name,
                default=None,
                help=option.help.replace("%", "%%"),
                **_reading(option),
            )


def flag_of(name: str) -> str:
    option = Choices.declared().get(name)
    return f"--{(option and option.flag) or name.replace('_', '-')}"


def _reading(option: Option) -> dict[str, Any]:
    kind = option.kind
    if isinstance(kind, Switch):
        return {"action": "store_true"}
    if isinstance(kind, OneOf):
        return {"choices": kind.choices}
    if isinstance(kind, Assets):
        return {"metavar": option.metavar}
    action = "append" if kind.many and not isinstance(kind, Figures) else "store"
    return {"action": action, "type": _converter(kind), "metavar": option.metavar}


def _converter(kind: Kind) -> Callable[[str], Any]:
    def convert(text: str) -> Any:
        try:
            if isinstance(kind, Figures):
                return [kind.from_flag(part) for part in text.split(",")]
            return kind.from_flag(text)
        except ValueError as expected:
            raise argparse.ArgumentTypeError(f"give {expected}, not {text!r}") from None

    return convert


def values_given(args: argparse.Namespace, options: type[Options]) -> dict[str, Any]:
    """The values of the flags that were passed, by the names of their options."""
    values = {name: getattr(args, name, None) for name in options.declared()}
    return {
        name: tuple(value) if isinstance(value, list) else value
        for name, value in values.items()
        if value is not None
    }


def has_goal(args: argparse.Namespace) -> bool:
    return any(getattr(args, name, None) is not None for name in _MODELS)


@dataclass(frozen=True)
class Inputs:
    """What a command was given. Figures are in the unit of time that the choices name."""

    table: ReturnsTable
    choices: Choices
    notes: tuple[str, ...]

    def settled(self, per: Per | None = None) -> Settled:
        """With every note so far. A trading cost is per `per`, if given."""
        settled = settle(self.table, self.choices, per or self.choices.units)
        return replace(settled, notes=(*self.notes, *settled.notes))


def read_inputs(args: argparse.Namespace) -> Inputs:
    table = load_table(args)
    notes = list(table.notes)
    choices = _read_choices(args, table, notes)
    return Inputs(table, choices, tuple(notes))


def _read_choices(args: argparse.Namespace, table: ReturnsTable, notes: list[str]) -> Choices:
    values = values_given(args, Choices)
    if "asset_table" in values:
        values["asset_table"] = _read_assets(args, table, notes)
    elif stray := list(values_given(args, AssetFileOptions)):
        raise DataError(f"{flag_of(stray[0])} is about the asset table. Pass --asset-table too.")
    model = next((model for name, model in _MODELS.items() if name in values), Choices.model)
    choices = Choices(model=model, **values)
    chooses_assets = hasattr(args, "always")  # and does not only describe the data
    if chooses_assets and (warning := history_warning(table, choices.mean)):
        notes.append(warning)
    always, never = (_assets(entries, table.names) for entries in (choices.always, choices.never))
    return replace(choices, always=always, never=never)


def _read_assets(args: argparse.Namespace, table: ReturnsTable, notes: list[str]) -> AssetTable:
    reading = AssetFileOptions(**values_given(args, AssetFileOptions)).reading
    try:
        assets, assumed = read_asset_table(open_files([args.asset_table])[0], table.names, reading)
    except UnclearError as error:
        form = " ROLE=HEADING" * (error.option == "asset_column")
        flag = f"{flag_of(error.option)}{form}"
        raise DataError(f"{error} Pass {flag} with one of: {listed(error.choices)}.") from error
    notes += assumed
    return assets


def read_problem(inputs: Settled) -> Problem:
    table, choices = inputs.table, inputs.choices
    if choices.units == "year" and table.periods_per_year is None:
        raise EngineError(
            "The frequency of the data is unknown, and figures per year need it.",
            ASK_FOR_FREQUENCY,
            Remedy.of("Work per period", units="period"),
        )
    estimator = build_estimator(table, choices, choices.units)
    return build_problem(estimator, build_market(table, estimator), choices, table)


def _assets(entries: tuple[str, ...], names: tuple[str, ...]) -> tuple[str, ...]:
    # A name may itself contain a comma.
    wanted = [part.strip() for e in entries for part in ([e] if e in names else e.split(","))]
    for name in wanted:
        if name not in names:
            close = difflib.get_close_matches(name.upper(), names, n=1)
            remedy = f"Did you mean {close[0]}?" if close else "`inspect` lists the names."
            raise EngineError(f"The data has no asset named {name!r}. {remedy}")
    return tuple(wanted)
