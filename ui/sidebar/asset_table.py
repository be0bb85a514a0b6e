"""A dialog to upload or edit the asset table, and to limit single sectors."""

from typing import Literal

import streamlit as st

from data import DataError, ReturnsTable
from data.common import AssetTable, count, listed
from data.reading import SUFFIXES, File, read_asset_table
from study.options import LARGEST_PERCENT, Choices
from study.settling import with_known_sectors
from study.tables.assets import (
    assets_frame,
    assets_of,
    sector_limits_frame,
    sector_limits_of,
    with_upload,
)
from ui.components.escaping import escape_markdown
from ui.components.page import download_csv
from ui.state.tab import choose, show_dialog, shown_dialog

HEIGHT = 290


def show_asset_table(shown: bool) -> None:
    show_dialog("asset table" if shown else None)
    st.session_state.pop("asset table notes", None)


def offer_asset_table(key: str, width: Literal["content", "stretch"] = "content") -> None:
    st.button(
        "Edit the asset table",
        key=key,
        on_click=show_asset_table,
        args=(True,),
        icon=":material/table:",
        width=width,
        help="Sectors and their limits, current holdings, and each asset's own limits.",
    )


def draw_asset_table(choices: Choices, table: ReturnsTable) -> None:
    if shown_dialog() == "asset table":
        _dialog(choices, table)


@st.dialog("Asset table", width="large", on_dismiss=lambda: show_asset_table(False))
def _dialog(choices: Choices, table: ReturnsTable) -> None:
    # New keys after each change empty the uploader, and make the editors show the new table.
    edition = st.session_state.setdefault("asset table edition", 0)
    upload = st.file_uploader(
        "Upload a file with a column **asset**, and any of the others below. Or edit the cells.",
        list(SUFFIXES),
        key=f"asset table file {edition}",
        max_upload_size=10,
    )
    assets = choices.asset_table
    if table.has_tickers and not any(row.sector for row in assets.rows):
        assets = with_known_sectors(assets, table.names)
    for note in st.session_state.get("asset table notes", ()):
        st.caption(escape_markdown(note))
    problem = st.empty()
    left, right = st.columns([2, 1])
    frame = left.data_editor(
        assets_frame(assets, table.names),
        hide_index=True,
        disabled=["Asset"],
        height=HEIGHT,
        placeholder="",
        key=f"assets {edition}",
    )
    side = st.column_config.NumberColumn(min_value=-LARGEST_PERCENT, max_value=LARGEST_PERCENT)
    limits = right.data_editor(
        sector_limits_frame(assets, choices.group),
        hide_index=True,
        disabled=["Sector"],
        height=HEIGHT,
        placeholder="",
        column_config={"Least (%)": side, "Most (%)": side},
        key=f"sector limits {edition}",
    )
    st.caption(
        "Give current holdings as weights or as shares. With shares, put your money under *Shares* "
        "in the row for cash. An asset can be in several sectors, with semicolons between them."
    )
    try:
        if upload is not None:
            _take_upload(File(upload.name, upload.getvalue()), choices.asset_table, table)
        with st.container(horizontal=True):
            if st.button("Apply", type="primary"):
                choose(
                    group=sector_limits_of(limits),
                    asset_table=assets_of(frame),
                    ignore_asset_limits=False,
                )
                show_asset_table(False)
                _next_edition()
            if st.button("Look up sectors", help="By ticker, for the assets that have none."):
                _take(with_known_sectors(assets_of(frame), table.names), (), table)
            download_csv("Download", frame, "assets.csv")
            if st.button("Empty the table", type="tertiary"):
                choose(group=())
                _take(AssetTable(), (), table)
    except DataError as error:
        problem.error(f"{escape_markdown(str(error))} **The table in use is unchanged.**")


def _take_upload(file: File, before: AssetTable, table: ReturnsTable) -> None:
    uploaded, notes = read_asset_table(file)
    assets, kept = with_upload(before, uploaded)
    if kept:
        notes = (*notes, f"Not in this file, so kept from before: {listed(kept, 6)}.")
    _take(assets, notes, table)


def _take(assets: AssetTable, notes: tuple[str, ...], table: ReturnsTable) -> None:
    matched, unknown = assets.matched(table.names)
    summary = f"In use: {count(len(matched.rows), 'row')}."
    if unknown:
        summary += f" Not in the data, and last in the table: {listed(unknown, 10)}."
    choose(asset_table=assets, ignore_asset_limits=False)
    st.session_state["asset table notes"] = (summary, *notes)
    _next_edition()


def _next_edition() -> None:
    st.session_state["asset table edition"] += 1
    st.rerun()
