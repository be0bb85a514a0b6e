"""The limits that belong with the holdings."""

import pandas as pd
import streamlit as st

from data import DataError
from data.common import AssetTable
from study.options import LARGEST_PERCENT, Choices
from study.settling import with_default_sectors, with_one_spelling
from study.tables.assets import sector_limits_frame, sector_limits_of
from study.tables.mandate import current_weights, sector_weights
from study.view import View
from ui.components.escaping import escape_markdown
from ui.state.tab import choose, current_table


def draw_limits(view: View | None, choices: Choices) -> None:
    """There is no view while the problem is refused."""
    st.caption("Limits on cash, positions and turnover are in the sidebar, under **Mandate**.")
    _draw_sector_limits(view, choices)


def _draw_sector_limits(view: View | None, choices: Choices) -> None:
    st.subheader("Limits by sector", anchor=False)
    limits = sector_limits_frame(_assets(view, choices), choices.group)
    if limits.empty:
        st.caption("No asset has a sector yet. Give them in the asset table, under Holdings.")
        return
    st.caption("Net weights, in percent of wealth. An empty cell is no limit.")
    side = st.column_config.NumberColumn(min_value=-LARGEST_PERCENT, max_value=LARGEST_PERCENT)
    weights = _weights(view, limits["Sector"])
    edited = st.data_editor(
        limits.assign(**weights),
        hide_index=True,
        disabled=["Sector", *weights],
        placeholder="",
        width=700,
        column_config=dict.fromkeys(limits.columns[1:], side)
        | dict.fromkeys(weights, st.column_config.NumberColumn(format="%.1f")),
        key=f"sector limits {hash((choices.group, *limits['Sector']))}",
    )[limits.columns]
    if edited.equals(limits):
        return
    try:
        choose(group=sector_limits_of(edited))
    except DataError as error:
        st.error(f"{escape_markdown(str(error))} **The limits in use are unchanged.**")
    else:
        st.rerun()


def _assets(view: View | None, choices: Choices) -> AssetTable:
    if view is not None:
        return view.choices.asset_table
    table = current_table()
    return with_default_sectors(
        with_one_spelling(choices.asset_table.matched(table.names)[0], []), table
    )


def _weights(view: View | None, sectors: pd.Series) -> dict[str, pd.Series]:
    if view is None:
        return {}
    assets = view.choices.asset_table
    held = {
        "Now (%)": current_weights(assets),
        "Portfolio (%)": view.portfolio.holdings if view.portfolio else {},
    }
    return {
        heading: 100 * sectors.map(sector_weights(weights, assets)).astype(float)
        for heading, weights in held.items()
        if weights
    }
