"""The places that data can come from."""

import hashlib
from functools import partial
from pathlib import Path

import streamlit as st

from sparse_frontier.data import DataError, simulate_market
from sparse_frontier.data.common import LIMITS, MAX_ASSETS, MAX_ROWS, Panel, Reading
from sparse_frontier.data.reading import SUFFIXES, File, open_files, read_files
from sparse_frontier.data.sources import ready_datasets
from sparse_frontier.ui.components.escaping import escape_markdown
from sparse_frontier.ui.frame.data_line import load
from sparse_frontier.ui.pages.data.yahoo import draw_yahoo
from sparse_frontier.ui.state.keeping import promise
from sparse_frontier.ui.state.loading import Request, conclude, fail, sample_request, use


def draw_sources() -> None:
    sources = {
        "Upload": _upload,
        "Yahoo Finance": draw_yahoo,
        "Simulated": _simulated,
        "Sample": _sample,
    }
    try:
        if datasets := ready_datasets():
            sources = {"Ready datasets": partial(_ready, datasets), **sources}
    except DataError as error:
        st.warning(escape_markdown(str(error)))
    chosen = st.segmented_control(
        "Source",
        list(sources),
        default=next(iter(sources)),
        required=True,
        key="data source",
        persist_state="session",
        label_visibility="collapsed",
    )
    try:
        sources[chosen]()
    except DataError as error:
        fail(error)


def _upload() -> None:
    uploads = st.file_uploader(
        "Prices or returns, joined on date. Or a covariance or correlation matrix with means.",
        type=SUFFIXES,
        accept_multiple_files=True,
        key="data files",
        on_change=lambda: st.session_state.update({"data files changed": True}),
    )
    st.caption(
        "A column per asset, a row per asset and date, or a file per asset, as your vendor "
        f"exports it. Up to {LIMITS}. {promise()}"
    )
    if st.session_state.pop("data files changed", False):
        if uploads:
            files = [File(upload.name, upload.getvalue()) for upload in uploads]
            n_bytes = sum(len(file.content) for file in files)
            names = tuple(file.name for file in files)
            load(Request(partial(read_files, files), file_bytes=n_bytes, file_names=names))
        else:
            conclude(None)


def _ready(datasets: dict[str, list[Path]]) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox("Prepared on this server", list(datasets), key="data ready")
        clicked = st.button("Load", type="primary", key="load ready")
    if clicked:
        names = tuple(path.name for path in datasets[name])
        load(Request(partial(_read_ready, datasets[name]), file_names=names))


def _read_ready(paths: list[Path], reading: Reading) -> Panel:
    files = open_files(paths)
    digests = [(file.name, hashlib.sha256(file.content).hexdigest()) for file in files]
    return _read_once(digests, reading, files)


@st.cache_resource(show_spinner=False, max_entries=8)
def _read_once(digests: list[tuple[str, str]], reading: Reading, _files: list[File]) -> Panel:
    """A whole class loads the same files."""
    return read_files(_files, reading)


def _simulated() -> None:
    st.caption(
        "A made-up market with known true means. The Portfolio page then shows the true return "
        "beside the estimated and the worst-case expected one."
    )
    with (
        st.form("simulation", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        n_assets = st.number_input("Assets", 1, MAX_ASSETS, 50, key="data assets")
        n_periods = st.number_input("Days", 3, MAX_ROWS, 2520, 252, key="data days")
        seed = st.number_input("Seed", 0, value=0, key="data seed")
        clicked = st.form_submit_button("Simulate", type="primary", key="load simulated")
    if clicked:
        use(simulate_market(n_assets, n_periods, seed), Request())


def _sample() -> None:
    st.caption("Daily prices of 20 S&P 500 stocks, 1990 to 2022. The last ten years are selected.")
    if st.button("Load the sample", type="primary", key="load sample"):
        load(sample_request())
