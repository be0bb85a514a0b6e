"""The limits on single sectors and on exposures: tables too wide for the sidebar, so a dialog."""

from collections.abc import Mapping

import pandas as pd
import streamlit as st

from sparse_frontier.data import DataError
from sparse_frontier.data.common import AssetTable, group_key
from sparse_frontier.study.options import Choices, GroupLimit, GroupLimits
from sparse_frontier.study.posing.exposures import exposure_names, exposure_values
from sparse_frontier.study.posing.mandates import groups_of, sectors_of
from sparse_frontier.study.posing.settling import with_default_sectors, with_one_spelling
from sparse_frontier.study.posing.view import View
from sparse_frontier.study.tables.assets import limits_frame, limits_of
from sparse_frontier.study.tables.mandate import current_weights
from sparse_frontier.ui.components.escaping import escape_markdown
from sparse_frontier.ui.state.tab import choose, current_table

_SHOWN = "group limits shown"


def offer_group_limits(choices: Choices) -> None:
    """The button that opens the dialog, with the limits that are set in it."""
    icon = ":material/category:"
    st.button("By sector or exposure", on_click=_show, args=(True,), icon=icon, width="stretch")
    limits = [_described(limit, "%") for limit in choices.group]
    limits += [_described(limit, "") for limit in choices.exposure]
    if limits:
        st.caption(escape_markdown("; ".join(limits)))


def _described(limit: GroupLimit, unit: str) -> str:
    sides = {"at least": limit.least, "at most": limit.most}
    given = (f"{words} {side:g}{unit}" for words, side in sides.items() if side is not None)
    return f"{limit.name} {' and '.join(given)}"


def _show(shown: bool) -> None:
    """Kept in the session, since every edit reruns the page and would close the dialog."""
    st.session_state[_SHOWN] = shown


def draw_group_limits(view: View | None, choices: Choices) -> None:
    """The dialog, if it is open. There is no view while the problem is refused."""
    if st.session_state.get(_SHOWN):
        _dialog(view, choices)


@st.dialog("Limits by sector or exposure", width="medium", on_dismiss=lambda: _show(False))
def _dialog(view: View | None, choices: Choices) -> None:
    assets = _assets(view, choices)
    _draw_sector_limits(view, assets, choices)
    _draw_exposure_limits(view, assets, choices)
    if view is None or view.portfolio is None:
        st.warning("There is no portfolio at these settings. Close this to see why.")


def _draw_sector_limits(view: View | None, assets: AssetTable, choices: Choices) -> None:
    st.subheader("Sectors and groups", anchor=False)
    groups, sectors = groups_of(assets), sectors_of(assets)
    # A broker's column of descriptions would give each asset a row.
    names = (name for name, members in groups.items() if name in sectors or len(members) > 1)
    limits = limits_frame(names, choices.group, "Sector", " (%)")
    if limits.empty:
        st.caption("No asset has a sector yet. Give them in the asset table, on the Orders page.")
        return
    st.caption("Net weights, in percent of wealth. An empty cell is no limit.")
    members = {name: dict.fromkeys(each, 100.0) for name, each in groups.items()}
    _edit("group", limits, _sums(view, limits["Sector"], members, " (%)"), choices)


def _draw_exposure_limits(view: View | None, assets: AssetTable, choices: Choices) -> None:
    st.subheader("Exposures", anchor=False)
    table = view.table if view else current_table()
    limits = limits_frame(exposure_names(assets, table), choices.exposure, "Column")
    if limits.empty:
        st.caption(
            "Any numeric column of the asset table, such as a score or a yield, can be limited "
            "here. So can market beta, if the data has an index."
        )
        return
    st.caption("Weighted sums, in each column's own units. An empty cell is no limit.")
    _edit(
        "exposure", limits, _sums(view, limits["Column"], exposure_values(assets, table)), choices
    )


def _edit(name: str, limits: pd.DataFrame, sums: dict[str, list[float]], choices: Choices) -> None:
    """`limits` shows the choice called `name`."""
    kind, first = Choices.declared()[name].kind, limits.columns[0]
    assert isinstance(kind, GroupLimits)
    side = st.column_config.NumberColumn(min_value=kind.side.least, max_value=kind.side.most)
    edited = st.data_editor(
        limits.assign(**sums),
        hide_index=True,
        disabled=[first, *sums],
        placeholder="",
        column_config=dict.fromkeys(limits.columns[1:], side)
        | dict.fromkeys(sums, st.column_config.NumberColumn(format="%.3g")),
        key=f"{name} limits {hash((getattr(choices, name), *limits[first]))}",
    )[limits.columns]
    if edited.equals(limits):
        return
    try:
        choose(**{name: limits_of(edited)})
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


def _sums(
    view: View | None, names: pd.Series, values: Mapping[str, Mapping[str, float]], unit: str = ""
) -> dict[str, list[float]]:
    """For each of `names`, the weighted sum of its `values`, now and in the portfolio."""
    if view is None:
        return {}
    by_key = {group_key(name): each for name, each in values.items()}
    held = {
        "Now": current_weights(view.choices.asset_table),
        "Portfolio": view.portfolio.holdings if view.portfolio else {},
    }
    return {
        heading + unit: [
            sum(x * by_key.get(group_key(name), {}).get(asset, 0.0) for asset, x in weights.items())
            for name in names
        ]
        for heading, weights in held.items()
        if weights
    }
