"""What the exact and the curved frontiers each hand to the tab that shows them."""

from collections.abc import Callable, Hashable, Mapping
from typing import NamedTuple, TypeVar

import pandas as pd
import plotly.graph_objects as go

from sparse_frontier.engine.analysis import Parameter
from sparse_frontier.study.text import number

SYMBOLS: dict[Parameter, str] = {"gamma": "γ", "beta": "β", "max_assets": "k"}
FAMILY_NOTES: dict[Parameter, str] = {
    "gamma": "A higher γ tilts the frontier down.",
    "beta": "A higher β holds fewer assets, and gives up some return.",
    "max_assets": "Each line is the best portfolio of at most k assets, with β at 0.",
}
_Frontier = TypeVar("_Frontier")


class Drawing(NamedTuple):
    figure: go.Figure | None  # without one, the note says why
    note: str
    table: Callable[[], pd.DataFrame] = pd.DataFrame


def distinct_members(
    over: Parameter,
    frontiers: Mapping[float, _Frontier],
    course: Callable[[_Frontier], Hashable],
) -> dict[str, tuple[float, _Frontier]]:
    """Each value and its frontier, by label. Those with the same `course` share one line."""
    alike: dict[Hashable, list[float]] = {}
    for value, frontier in frontiers.items():
        alike.setdefault(course(frontier), []).append(value)
    relation = "≤" if over == "max_assets" else "="
    members = {}
    for values in alike.values():
        label = f"{SYMBOLS[over]} {relation} {' or '.join(map(number, values))}"
        members[label] = values[0], frontiers[values[0]]
    return members
