"""Four ways to look at the data in use."""

from collections.abc import Callable

import pandas as pd
import streamlit as st

from sparse_frontier.charts.history import correlation_figure, coverage_figure, prices_figure
from sparse_frontier.data import ReturnsTable
from sparse_frontier.data.common import (
    Moments,
    as_frame,
    correlations,
    coverage,
    rebased,
    statistics,
)
from sparse_frontier.ui.components.page import download_csv, show_chart
from sparse_frontier.ui.pages.data.preview import draw_preview
from sparse_frontier.ui.state.loading import request_in_use

MOST_LINES = 20
MOST_ROWS = 100


def draw_charts(table: ReturnsTable) -> None:
    if table.moments is not None:
        _stated(table, table.moments)
        return
    views: dict[str, Callable[[ReturnsTable], None]] = {
        "Prices": _prices,
        "Coverage": _coverage,
        "Correlations": _correlations,
        "Statistics": _statistics,
    }
    if (panel := request_in_use().panel) and panel.previews:
        views["As read"] = lambda _: draw_preview(panel.previews)
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        chosen = st.segmented_control(
            "View",
            list(views),
            default="Prices",
            required=True,
            key="data view",
            persist_state="session",
            label_visibility="collapsed",
        )
        download_csv("Cleaned returns, in percent", lambda: _export(table), "percent_returns.csv")
    views.get(chosen, _prices)(table)


def _stated(table: ReturnsTable, moments: Moments) -> None:
    which = f" The chart has the first {MOST_ROWS} assets." * (table.n_assets > MOST_ROWS)
    st.caption(f"The market as read. Charts of prices and coverage need a history.{which}")
    left, right = st.columns(2)
    with left:
        _statistics(table)
    with right:
        matrix = pd.DataFrame(moments.correlation, list(table.names), list(table.names))
        show_chart(correlation_figure(matrix.iloc[:MOST_ROWS, :MOST_ROWS]), "data correlations")


def _export(table: ReturnsTable) -> pd.DataFrame:
    rows = "Period" if table.dates is None else "Date"
    return as_frame(table).reset_index(names=rows, allow_duplicates=True)


def _prices(table: ReturnsTable) -> None:
    names = list(table.names[:MOST_LINES])
    if table.n_assets > MOST_LINES:
        chosen = st.multiselect(
            "Assets to draw",
            table.names,
            max_selections=MOST_LINES,
            placeholder=f"The first {MOST_LINES} of {table.n_assets:,} assets. Choose others…",
            label_visibility="collapsed",
        )
        names = chosen or names
    show_chart(prices_figure(rebased(as_frame(table)[names])), "data prices")


def _coverage(table: ReturnsTable) -> None:
    panel = request_in_use().panel
    values = panel.values if panel else as_frame(table)
    thinnest = values.count().sort_values(kind="stable").index[:MOST_ROWS]
    window = None if table.dates is None else (table.dates[0], table.dates[-1])
    which = f" These are the {MOST_ROWS} assets with the fewest." * (values.shape[1] > MOST_ROWS)
    st.caption(f"Where the source had values, before cleaning. Grey is missing.{which}")
    shares = coverage(values[thinnest])
    show_chart(coverage_figure(shares, set(table.names), window), "data coverage")


def _correlations(table: ReturnsTable) -> None:
    which = f" These are the first {MOST_ROWS} assets." * (table.n_assets > MOST_ROWS)
    st.caption(f"Correlations of returns, with similar assets side by side.{which}")
    matrix = correlations(as_frame(table).iloc[:, :MOST_ROWS])
    show_chart(correlation_figure(matrix), "data correlations")


def _statistics(table: ReturnsTable) -> None:
    span = "year" if table.periods_per_year else "period"
    labels = {
        "mean": f"Mean, % a {span}",
        "true": f"True mean, % a {span}",
        "volatility": f"Volatility, % a {span}",
        "worst": "Worst period, %",
        "best": "Best period, %",
        "drawdown": "Deepest fall, %",
    }
    figures = statistics(table, table.periods_per_year or 1).rename_axis("Asset")
    columns = {name: st.column_config.NumberColumn(x, format="%.1f") for name, x in labels.items()}
    st.dataframe(figures, column_config=columns, column_order=list(labels))
