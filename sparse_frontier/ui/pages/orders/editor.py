"""The asset table, cell by cell."""

from dataclasses import replace

import streamlit as st

from sparse_frontier.data import DataError, ReturnsTable
from sparse_frontier.data.common import AssetTable
from sparse_frontier.study.options import Choices
from sparse_frontier.study.posing.settling import with_default_sectors, with_known_sectors
from sparse_frontier.study.tables.assets import assets_frame, edited_table
from sparse_frontier.ui.components.escaping import escape_markdown
from sparse_frontier.ui.components.page import download_csv
from sparse_frontier.ui.state.tab import choose

HEIGHT = 320


def draw_editor(table: ReturnsTable, choices: Choices) -> None:
    assets = with_default_sectors(choices.asset_table, table)
    st.subheader("The asset table", anchor=False)
    st.caption(
        "Give holdings as shares, values or weights. With shares, put your money under *Shares* in "
        "the row for cash. Min and max limit the size of a position if it is held, while the "
        "bounds are signed and always apply. Semicolons put an asset in several sectors."
    )
    shown = assets_frame(assets, table.names)
    # Above the editor, where a laptop's screen still shows them.
    buttons, problem = st.container(horizontal=True, vertical_alignment="center"), st.empty()
    frame = st.data_editor(
        shown,
        hide_index=True,
        disabled=["Asset"],
        height=HEIGHT,
        placeholder="",
        column_config={"Asset": st.column_config.Column(pinned=True)},
        key=f"assets {hash(choices.asset_table)} {table.digest}",
    )
    changed = not frame.equals(shown)
    try:
        with buttons:
            if st.button("Apply", type="primary", disabled=not changed):
                _take(edited_table(assets, shown, frame))
            if st.button("Look up sectors", help="By ticker, for the assets that have none."):
                _look_up_sectors(edited_table(assets, shown, frame), table)
            download_csv("Download", frame, "assets.csv")
            if st.button("Empty the table", type="tertiary", help="And the limits by sector."):
                choose(group=())
                _take(AssetTable())
            if assets.unexplained and st.button(
                "Clear what is unexplained",
                type="tertiary",
                help="Once you have checked each point, or corrected the table for it.",
            ):
                _take(replace(edited_table(assets, shown, frame), unexplained=()))
            if changed:
                st.caption(":orange[Your edits are not applied yet.]", width="content")
    except DataError as error:
        problem.error(f"{escape_markdown(str(error))} **The table in use is unchanged.**")


def _look_up_sectors(assets: AssetTable, table: ReturnsTable) -> None:
    if (filled := with_known_sectors(assets, table.names)) != assets:
        _take(filled)
    st.caption("No more sectors were found. Type them in.", width="content")


def _take(assets: AssetTable) -> None:
    choose(asset_table=assets, ignore_asset_limits=False)
    st.rerun()
