"""A portfolio's weights by asset and by sector, beside their limits or another portfolio's."""

import math
from collections.abc import Mapping
from itertools import zip_longest
from typing import Any

import plotly.graph_objects as go

from sparse_frontier.charts.escaping import escape_plotly
from sparse_frontier.charts.theme import BOUND, CURRENT, LONG, NEUTRAL, SHORT, figure
from sparse_frontier.engine import Mandate
from sparse_frontier.engine.problem import NO_MANDATE
from sparse_frontier.study.text import share

MOST_ROWS = 14  # beyond this the bars stand upright, and carry no figures
MOST_NAMES = 28
LONGEST_NAME = 18
_TITLE = "Weight (% of wealth)"


def weights_figure(
    holdings: Mapping[str, float],
    other: Mapping[str, float] | None = None,
    height: int = 320,
    mandate: Mandate = NO_MANDATE,
    other_name: str = "",
) -> go.Figure:
    names = list({**holdings, **(other or {})})
    n_names = len(names)
    if other and n_names > MOST_NAMES:  # bars with no names cannot be compared
        holdings, other = _largest_of_both(holdings, other)
        names = list({**holdings, **other})
    place = {name: i for i, name in enumerate(names)}
    in_rows = len(names) * (2 if other else 1) <= MOST_ROWS
    groups = {
        ("Long", LONG): {name: x for name, x in holdings.items() if x > 0},
        ("Short", SHORT): {name: x for name, x in holdings.items() if x < 0},
        (escape_plotly(other_name), NEUTRAL): other or {},
    }
    bars = [
        _bars(*style, weights, place, in_rows, "none" if mandate else "outside")
        for style, weights in groups.items()
        if weights
    ]
    limits = _position_limits(holdings, mandate)
    bars += [limit_marks(*each, place, in_rows) for each in limits.items() if each[1]]
    assets: dict[str, Any] = {
        "tickvals": list(range(len(names))) if len(names) <= MOST_NAMES else [],
        "ticktext": [escape_plotly(_shortened(name)) for name in names[:MOST_NAMES]],
        "showgrid": False,
        "zeroline": False,
    }
    weights: dict[str, Any] = {"title": {"text": _TITLE}, "zeroline": True, "showgrid": True}
    if in_rows:
        assets["range"] = [max(len(names), 3) - 0.5, -0.5]
        weights["range"] = _room_for_labels(
            [*holdings.values(), *(other or {}).values(), *limits["Max"].values()]
        )
    elif len(names) < n_names:
        assets["title"] = {"text": f"The largest of each: {len(names)} of {n_names} assets"}
    elif len(names) > MOST_NAMES:
        assets["title"] = {"text": f"{len(names)} assets, largest position first"}
    return figure(
        bars,
        xaxis=weights if in_rows else assets,
        yaxis=assets if in_rows else weights,
        height=height,
        barmode="group",
        bargap=0.3,
        showlegend=True,
    )


def _largest_of_both(*portfolios: Mapping[str, float]) -> list[dict[str, float]]:
    """Each portfolio on as many assets as can be named, taken from the top of each in turn."""
    ranked = [sorted(each, key=lambda name: -abs(each[name])) for each in portfolios]
    in_turn = dict.fromkeys(name for names in zip_longest(*ranked) for name in names if name)
    shown = list(in_turn)[:MOST_NAMES]
    return [{name: x for name, x in each.items() if name in shown} for each in portfolios]


def _bars(
    label: str,
    colour: str,
    weights: Mapping[str, float],
    place: Mapping[str, int],
    in_rows: bool,
    position: str = "outside",
) -> dict[str, Any]:
    along, across = ("x", "y") if in_rows else ("y", "x")
    return {
        "type": "bar",
        "name": label,
        "orientation": "h" if in_rows else "v",
        along: [100 * weight for weight in weights.values()],
        across: [place[name] for name in weights],
        "offsetgroup": "other" if colour == NEUTRAL else "current",
        "marker": {"color": colour},
        "hovertext": [escape_plotly(name) for name in weights],
        "hovertemplate": f"%{{hovertext}}: %{{{along}:.2f}}%<extra>{label}</extra>",
        "texttemplate": f"%{{{along}:.1f}}%" if in_rows else "",
        "textposition": position if in_rows else "none",
        "constraintext": "none",
        "cliponaxis": False,
    }


def _position_limits(
    holdings: Mapping[str, float], mandate: Mandate
) -> dict[str, dict[str, float]]:
    """On the side that each asset is held."""
    least, most = mandate.size_ranges(list(holdings))
    return {
        label: {
            n: math.copysign(size, x)
            for (n, x), size in zip(holdings.items(), sizes, strict=True)
            if 0 < size < math.inf
        }
        for label, sizes in (("Min", least), ("Max", most))
    }


def limit_marks(
    label: str, limits: Mapping[str, float], place: Mapping[str, int], in_rows: bool
) -> dict[str, Any]:
    along, across = ("x", "y") if in_rows else ("y", "x")
    colour = BOUND if label == "Max" else CURRENT
    return {
        "mode": "markers",
        "name": f"{label} allowed",
        along: [100 * limit for limit in limits.values()],
        across: [place[name] for name in limits],
        "marker": {
            "symbol": "line-ns" if in_rows else "line-ew",
            "size": min(16, 4 + 200 / len(place)),
            "line": {"color": colour, "width": 3},
        },
        "hovertemplate": f"%{{{along}:.2f}}%<extra>{label} allowed</extra>",
    }


def sectors_figure(nets: Mapping[str, float], mandate: Mandate) -> go.Figure:
    """The net weight of each sector that is held or must be, against its limits."""
    ranges = {group.name: mandate.group_range(group) for group in mandate.groups}
    shown = [name for name in nets if nets[name] or ranges.get(name, (0,))[0] > 0]
    place = {name: i for i, name in enumerate(sorted(shown, key=lambda name: -nets[name]))}
    traces = [
        _bars(
            "Net weight",
            LONG,
            {name: nets[name] for name in place},
            place,
            True,
            "none" if ranges else "outside",
        )
    ]
    for side, label in enumerate(("Min", "Max")):
        limits = {
            n: ranges[n][side] for n in place if n in ranges and math.isfinite(ranges[n][side])
        }
        traces += [limit_marks(label, limits, place, True)] if limits else []
    ticks = [
        f"{escape_plotly(name[:26])}  {share(nets[name])}" if ranges else escape_plotly(name[:26])
        for name in place
    ]
    return figure(
        traces,
        "Net weight (% of wealth)",
        xaxis={"zeroline": True, "showgrid": True},
        yaxis={
            "tickvals": list(place.values()),
            "ticktext": ticks,
            "range": [len(place) - 0.5, -0.5],
            "showgrid": False,
            "zeroline": False,
        },
        height=110 + 24 * min(len(place), 30),
        bargap=0.3,
        showlegend=True,
    )


def _room_for_labels(weights: list[float]) -> list[float]:
    low, high = 100 * min([0.0, *weights]), 100 * max([0.0, *weights])
    room = 0.2 * (high - low)
    return [low - room if low else 0.0, high + room if high else 0.0]


def _shortened(name: str) -> str:
    return name if len(name) <= LONGEST_NAME else f"{name[: LONGEST_NAME - 1]}…"
