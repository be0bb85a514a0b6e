"""The tabs of the Sparsity page."""

import math
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from sparse_frontier.charts.sparsity import (
    Span,
    beta_span,
    size_figure,
    staircase_figure,
    steps_figure,
    your_step,
)
from sparse_frontier.charts.sparsity_maps import beta_gamma_figure, holdings_figure
from sparse_frontier.data.common import count
from sparse_frontier.engine.analysis import holdings_map, skipped_sizes, thresholds
from sparse_frontier.study.posing.view import View
from sparse_frontier.study.tables.sparsity import beta_table
from sparse_frontier.study.text import number
from sparse_frontier.ui.components.drag_frames import Frame, Framer, send_frames
from sparse_frontier.ui.components.page import download_csv, show_chart
from sparse_frontier.ui.state.tab import choose, current_choices

SIZES_AT_ONCE = 25
MOST_ROWS = 45
NO_INTERVALS = "No β gives a portfolio with the other settings as they are."
NOTHING_TO_HOLD = "No allowed asset is expected to beat cash, so there are no sizes to compare."


def draw_steps(view: View) -> None:
    if view.choices.max_sharpe:  # which takes no β, so a cap chooses the size
        st.caption("Max Sharpe takes no β. This is the highest ratio of each size.")
        if _anything_to_hold(view):
            show_chart(size_figure(view, ()), "ratio by size", hold_clicked)
        return
    if not view.intervals:
        st.info(NO_INTERVALS)
        return
    show_chart(staircase_figure(view), "steps", lambda point: _adopt(point, "beta"))
    st.caption(
        "**Click a step** to set β. To the right of a diamond, Prop. 4 guarantees at most that "
        "many holdings. The full paper numbers it Proposition 6. To see why an asset enters, "
        "open *Drop or add* on the Bounds page."
    )
    _draw_table(view)
    send_frames(view, "steps", _steps_framer(view), ("beta",))


def _steps_framer(view: View) -> Framer:
    """A drag of β moves only the mark, and near either end the axis."""
    limits = cache(lambda: thresholds(view.path, view.setting))

    @cache
    def stairs(span: Span) -> go.Figure:
        return steps_figure(view.market.names, view.intervals, limits(), span, view.beta_unit)

    def frame(there: View) -> Frame:
        span = beta_span(view.intervals, limits(), there.setting.beta)
        return Frame(stairs(span), your_step(view.intervals, there.setting.beta, span))

    return frame


def draw_sharpe(view: View) -> None:
    if not _anything_to_hold(view):
        return
    skipped = skipped_sizes(view.path, view.setting)
    st.markdown(
        "**In-sample, on the whole history.** This is what the search compares, and it flatters."
    )
    show_chart(size_figure(view, skipped), "sharpe", hold_clicked)
    note = "**Click a point** to hold that many: it sets the cap on holdings, and β to 0."
    if skipped:
        note += " β jumps over a crossed size, or γ rules it out."
    if view.per_goal:
        note += " Sizes are compared by your goal."
    st.caption(note)


def draw_holdings(view: View) -> None:
    if not _anything_to_hold(view):
        return
    current = view.size
    sizes = _pick_sizes(view.path.sizes, current)
    assets, shares = holdings_map(view.path, sizes)
    note = "Larger marks are larger positions. **Click a mark** to hold that many."
    steady = (shares > 0).all(axis=1) | (shares < 0).all(axis=1)
    if assets.size > MOST_ROWS and steady.any() and not steady.all():
        assets, shares = assets[~steady], shares[~steady]
        note += f" Not shown: {count(int(steady.sum()), 'asset')} held at all these sizes."
    proven = view.path.proven[sizes].tolist()
    if not all(proven):
        note += r" Sizes marked \* are the best found, not proven."
    names = [view.market.names[i] for i in assets]
    above = st.container() if len(names) > 22 else None  # a tall chart would hide its caption
    show_chart(holdings_figure(names, sizes, shares, proven, current), "holdings", hold_clicked)
    (above or st).caption(note)


def _pick_sizes(sizes: range, current: int | None) -> range:
    if len(sizes) <= 1.4 * SIZES_AT_ONCE:
        return sizes
    pages = [sizes[i : i + SIZES_AT_ONCE] for i in range(0, len(sizes), SIZES_AT_ONCE)]
    return st.selectbox(
        "Sizes",
        pages,
        index=next((i for i, page in enumerate(pages) if current in page), 0),
        format_func=lambda page: f"{page[0]} to {page[-1]} holdings",
        label_visibility="collapsed",
        width=220,
    )


def draw_map(view: View) -> None:
    if not _anything_to_hold(view):
        return
    path, setting = view.sharpe_path, view.setting
    least, most = max(path.sizes.start, setting.min_assets), setting.max_assets or path.max_size
    if least > min(most, path.sizes[-1]) or path.sharpe[min(most, path.max_size)] == 0:
        st.info("No β or γ gives a portfolio within these limits on holdings.")
        return
    figure = beta_gamma_figure(path, setting, view.beta_unit, view.units)
    show_chart(figure, "map", lambda point: _adopt(point, "beta", "gamma"))
    note = "Each band is a number of holdings. **Click** to set β and γ."
    if not path.proven.all():
        note += " The search is not finished, so these are the best portfolios found."
    if view.choices.screen:
        note += " The map keeps the assets screened at your γ; a click screens again."
    st.caption(note)


def _draw_table(view: View) -> None:
    intervals = view.intervals
    table = beta_table(view, intervals)
    _show_table(view, table, [each.low <= view.setting.beta < each.high for each in intervals])
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(
            f"β is in {view.beta_unit}. Read downwards, as β falls: assets enter, and some leave "
            "again. The ends of a proven row are exact."
        )
        download_csv("β table", table, "beta_table.csv")


def _show_table(view: View, table: pd.DataFrame, current: Sequence[bool]) -> None:
    """Short headings, rounded figures, and a mark on the row of the current β."""
    figures = ["β from", "β below", view.units.ratio, "Prop. 4"]
    headings = ["Holdings", *figures[:3], "Enters", "Leaves", figures[3], "Range proven"]
    shown = table.drop(columns="Assets").set_axis(headings, axis="columns")
    shown[figures] = shown[figures].map(_figure)
    shown["Range proven"] = shown["Range proven"].map({True: "yes", False: "not yet"})
    shown.insert(0, "Yours", ["►" if yours else "" for yours in current])
    text = st.column_config.TextColumn
    st.dataframe(
        shown,
        hide_index=True,
        height=385 if len(shown) > 10 else "content",
        column_config={name: text(alignment="right") for name in figures}
        | {name: text(width=190) for name in ("Enters", "Leaves")},
    )


def _figure(value: float) -> str:
    return "" if math.isnan(value) else number(value, 4)


def _anything_to_hold(view: View) -> bool:
    anything = bool(view.path.sizes if view.per_goal else view.path.sharpe[-1] > 0)
    if not anything:
        st.info(
            "No portfolio of assets is known at these settings."
            if view.per_goal
            else NOTHING_TO_HOLD
        )
    return anything


def _adopt(point: Mapping[str, Any], *fields: str) -> None:
    if values := point.get("customdata"):
        choose(**dict(zip(fields, values, strict=True)))


def hold_clicked(point: Mapping[str, Any]) -> None:
    if values := point.get("customdata"):
        hold(values[0])


def hold(size: int) -> None:
    choose(max_assets=size, beta=0.0, min_assets=min(current_choices().min_assets, size))
