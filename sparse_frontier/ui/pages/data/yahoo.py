"""The form for Yahoo Finance: typed tickers, or the members of an index."""

import datetime as dt
from collections.abc import Callable
from functools import partial

import streamlit as st

from sparse_frontier.data.common import Cleaning, Panel
from sparse_frontier.data.sources import (
    INDICES,
    download,
    download_index,
    index_members,
    parse_tickers,
)
from sparse_frontier.ui.frame.data_line import load
from sparse_frontier.ui.state.loading import Request

EARLIEST = dt.date(1960, 1, 1)


def draw_yahoo() -> None:
    today = dt.date.today()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        start = _ask_date("From", dt.date(today.year - 10, 1, 1))
        end = _ask_date("To", today)
        refresh = st.checkbox(
            "Refresh", key="data refresh", help="Ask Yahoo again, even for prices saved earlier."
        )
    with (
        st.form("tickers", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        typed = st.text_input("Tickers", placeholder="AAPL MSFT SAP.DE", key="data tickers")
        submitted = st.form_submit_button("Download", type="primary", key="load tickers")
    st.caption(
        "Or an index's recent members. The lists can lag the index, and hold only its survivors, "
        "which flatters the past."
    )
    with st.container(horizontal=True, gap="xsmall"):
        clicked = [(index, None) for index in INDICES if st.button(index, key=f"load {index}")]
    chosen = _edited_list() or next(iter(clicked), None)
    if submitted:
        panel = _with_progress(partial(download, parse_tickers(typed), start, end, refresh=refresh))
        load(Request(panel=panel))
    elif chosen:
        index, members = chosen
        fetch = partial(download_index, index, start, end, refresh=refresh, members=members)
        # An index nearly always has a member that is newly listed, or no longer is.
        load(Request(panel=_with_progress(fetch), cleaning=Cleaning(ragged="drop-assets")))


def _ask_date(label: str, default: dt.date) -> dt.date:
    key = f"data {label.lower()}"
    return st.date_input(label, default, EARLIEST, dt.date.today(), key=key, format="YYYY-MM-DD")


def _edited_list() -> tuple[str, list[str]] | None:
    """An index and the user's list of its members, once they ask for the download."""
    if not st.toggle("Edit a list first", key="data edit members"):
        return None
    index = st.selectbox("Index", list(INDICES), key="data index", label_visibility="collapsed")
    with st.form("members", border=False):
        typed = st.text_area(
            "Members",
            " ".join(index_members(index)),
            key=f"data members {index}",
            persist_state="session",
        )
        submitted = st.form_submit_button("Download these members", key="load members")
    return (index, parse_tickers(typed)) if submitted else None


def _with_progress(fetch: Callable[[Callable[[int, int], object]], Panel]) -> Panel:
    bar = st.progress(0.0, "Asking Yahoo Finance…")
    try:
        return fetch(lambda done, total: bar.progress(done / total, f"{done} of {total} tickers"))
    finally:
        bar.empty()
