"""Any figure with text for a projector, or cut to the height that is left for it."""

from collections.abc import Callable, Mapping
from typing import Any

import plotly.graph_objects as go

LARGE = 1.5
USUAL_SIZE = 12  # of text that sets no size
# A taller chart has a row for each asset, and needs its height.
TALLEST_FITTED = 460
LARGE_LETTER_WIDTH, BELOW_THE_PLOT = 8, 50  # in pixels, roughly
_WHEN_LARGE = "with large text"
_PLACING = ("x", "y", "text", "textposition")


def at_both_sizes(place: Callable[[float], dict[str, Any]]) -> dict[str, Any]:
    """Labels that were placed to avoid each other. `place` takes the scale of their text."""
    large = place(LARGE)
    return place(1.0) | {"meta": {_WHEN_LARGE: {key: list(large[key]) for key in _PLACING}}}


def no_taller_than(chart: go.Figure, height: int) -> go.Figure:
    spec = chart.to_dict()
    if not height < spec["layout"].get("height", 0) <= TALLEST_FITTED:
        return chart
    spec["layout"]["height"] = height
    return go.Figure(spec, _validate=False)


def with_large_text(chart: go.Figure) -> go.Figure:
    """Streamlit's theme sizes each kind of text, so the figure's own font is not enough."""
    spec = chart.to_dict()
    layout = spec["layout"]
    for path in ("font", "legend.font", "hoverlabel.font"):
        _enlarge(layout, path)
    for axis in {"xaxis", "yaxis", *(key for key in layout if key[1:5] == "axis")}:
        _enlarge(layout, f"{axis}.tickfont")
        if axis.startswith("x") or _large_title_fits(layout, axis):
            _enlarge(layout, f"{axis}.title.font")
    for annotation in layout.get("annotations", ()):
        _enlarge(annotation, "font")
    for trace in spec["data"]:
        if isinstance(meta := trace.get("meta"), Mapping):
            trace.update(meta.get(_WHEN_LARGE, {}))
        _enlarge(trace, "textfont")
        if "colorbar" in trace:
            _enlarge(trace, "colorbar.tickfont")
            _enlarge(trace, "colorbar.title.font")
    return go.Figure(spec, _validate=False)


def _large_title_fits(layout: Mapping[str, Any], axis: str) -> bool:
    """An upright title that is longer than its chart is tall would lose its ends."""
    title = layout[axis].get("title", {}).get("text") or ""
    return len(title) * LARGE_LETTER_WIDTH <= layout.get("height", TALLEST_FITTED) - BELOW_THE_PLOT


def _enlarge(part: dict[str, Any], path: str) -> None:
    for key in path.split("."):
        part = part.setdefault(key, {})
    part["size"] = round(LARGE * part.get("size", USUAL_SIZE))
