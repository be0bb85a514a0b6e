"""A dialog to type views on returns, and see how they move the means."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from sparse_frontier.charts.means import means_figure
from sparse_frontier.data import ReturnsTable
from sparse_frontier.engine import EngineError, Market
from sparse_frontier.study.options import Choices, StatedView, Views
from sparse_frontier.study.posing.markets import build_estimator
from sparse_frontier.study.posing.settling import settle
from sparse_frontier.ui.components.escaping import escape_markdown
from sparse_frontier.ui.components.page import show_chart
from sparse_frontier.ui.state.shared import estimated_market
from sparse_frontier.ui.state.tab import choose

COLUMNS = ["Assets", "Return (% a year)", "Confidence (%)"]


def offer_views(choices: Choices) -> None:
    st.button(
        f"Your views ({len(choices.view)})" if choices.view else "Add your views",
        on_click=_show,
        args=(True,),
        icon=":material/edit_note:",
        width="stretch",
        help="Black–Litterman: say what you expect of some assets, and the other means follow.",
    )


def _show(shown: bool) -> None:
    """Kept in the session, since a search reruns the page and would close the dialog."""
    st.session_state["views shown"] = shown


def draw_views(choices: Choices, table: ReturnsTable) -> None:
    if st.session_state.get("views shown"):
        _dialog(choices, table)


@st.dialog("Your views on returns", width="large", on_dismiss=lambda: _show(False))
def _dialog(choices: Choices, table: ReturnsTable) -> None:
    first, last = (escape_markdown(table.names[i]) for i in (0, -1))
    st.markdown(
        f"One view a row: **{first}** for its total return, or **{first} - {last}** for how much "
        f"it beats the other by. Weights are allowed, as in **0.5\\*{first} + 0.5\\*{last}**."
    )
    rows: list[tuple[str, float | None, float]] = [
        (each.assets, each.value, each.confidence) for each in choices.view
    ]
    edited: pd.DataFrame = st.data_editor(
        pd.DataFrame(rows or [("", None, 50.0)], columns=COLUMNS).astype(
            dict.fromkeys(COLUMNS[1:], float)
        ),
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        column_config={
            COLUMNS[2]: st.column_config.NumberColumn(min_value=0, max_value=100, default=50)
        },
        key=f"views {choices.view}",
    )
    try:
        typed = replace(choices, view=_views_of(edited))
        prior, result = (_market(table, each) for each in (replace(typed, view=()), typed))
    except EngineError as error:
        st.error(escape_markdown(error.cause))
        return
    show_chart(means_figure(prior, result), "means")
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button("Apply", type="primary"):
            choose(view=typed.view)
            _show(False)
            st.rerun()
        st.caption(
            "Views cannot be validated on history, since you know how it went. While you have "
            "any, there is no cross-validated figure and no backtest."
        )


def _views_of(frame: pd.DataFrame) -> tuple[StatedView, ...]:
    views = []
    for assets, value, confidence in frame.itertuples(index=False):
        if pd.isna(assets) or not assets.strip():
            continue
        try:
            views.append(
                Views().parse(f"{assets} = {value} @ {50 if pd.isna(confidence) else confidence}")
            )
        except ValueError:
            raise EngineError(
                f"Give the view on {assets} a return, in the second column."
            ) from None
    return tuple(views)


def _market(table: ReturnsTable, choices: Choices) -> Market:
    settled = settle(table, choices)
    return estimated_market(settled.table, build_estimator(settled.table, settled.choices, "year"))
