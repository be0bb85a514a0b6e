"""The choices as rows of text, which follow from the declarations of the options."""

from typing import Any

from sparse_frontier.data import ReturnsTable
from sparse_frontier.data.common import count
from sparse_frontier.study.options import Choices, Option, Scaling
from sparse_frontier.study.posing.presets import preset_of, with_preset
from sparse_frontier.study.text import SHAPE_NAMES, number
from sparse_frontier.study.units import Units

# Rows that a reader needs even at their defaults.
_ALWAYS_SHOWN = ("gamma", "risk_free", "covariance")


def setting_rows(choices: Choices, units: Units, every: bool = False) -> dict[str, str]:
    """`choices` is per year. `every` adds the options left untouched."""
    fresh = Choices()
    beta = _shown(choices, "beta", units, units.beta(choices.min_risk))
    rows = {
        "Goal": _goal(choices, units),
        "Sparsity penalty β": "none" if choices.max_sharpe else beta,
    }
    for name, option in Choices.declared().items():
        value = getattr(choices, name)
        if (
            option.label
            and not option.private
            and (every or name in _ALWAYS_SHOWN or value != getattr(fresh, name))
        ):
            rows[option.label] = _text(option, option.scaling.apply(value, units.years), units)
    shape = Choices.declared()["uncertainty"].label
    if shape in rows:
        rows[shape] = SHAPE_NAMES[choices.uncertainty].lower()
    if choices.gamma is None:
        rows[Choices.declared()["gamma"].label] = "automatic"
    if choices.asset_table or every:
        rows["Asset table"] = count(len(choices.asset_table.rows), "row")
    return rows


def changes(before: Choices, after: Choices, units: Units) -> dict[str, tuple[str, str]]:
    """The rows that differ, each with its text before and after."""
    old, new = (setting_rows(each, units, every=True) for each in (before, after))
    return {label: (old[label], text) for label, text in new.items() if text != old[label]}


def differences(before: Choices, after: Choices, units: Units) -> str:
    """What changes from one to the other, in a line."""
    return _in_a_line(changes(before, after, units)) or "The same settings"


def changed_by_preset(choices: Choices, preset: str, table: ReturnsTable, units: Units) -> str:
    """What a preset changes of the user's own settings: those that no preset had made."""
    fresh = Choices(asset_table=choices.asset_table)
    own = changes(with_preset(fresh, preset_of(choices, table), table), choices, units)
    changed = changes(choices, with_preset(choices, preset, table), units)
    return _in_a_line({label: texts for label, texts in changed.items() if label in own})


def _in_a_line(changed: dict[str, tuple[str, str]]) -> str:
    return "; ".join(f"{label}: {old} → {new}" for label, (old, new) in changed.items())


def _goal(choices: Choices, units: Units) -> str:
    if choices.least_risk:
        return "Min risk (P1), with no target"
    if choices.max_sharpe:
        return f"Max {units.ratio_in_words}, after γ"
    if choices.min_risk:
        return f"Min risk (P1) for a target of {_shown(choices, 'target', units, units.percent)}"
    return f"Max return (P2) within T = {_shown(choices, 'risk_budget', units, units.percent)}"


def _shown(choices: Choices, name: str, units: Units, suffix: str) -> str:
    value = getattr(choices, name)
    return "automatic" if value is None else number(units.shown(name, value), 6) + suffix


def _text(option: Option, value: Any, units: Units) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None or value == ():
        return "none"
    text = number(value, 6) if isinstance(value, float) else ", ".join(option.kind.write(value))
    return text + option.unit + ("" if option.scaling is Scaling.NONE else f" {units.time}")
