"""Save and share: the link, the scenario, the command and the Python."""

from dataclasses import replace

import streamlit as st

from sparse_frontier.study.options import Choices
from sparse_frontier.study.posing.settling import with_default_sectors
from sparse_frontier.study.sharing.code import SCENARIO_FILE
from sparse_frontier.study.sharing.link import SAFE_LENGTH, link
from sparse_frontier.study.sharing.scenario import ScenarioError, read_scenario, write_scenario
from sparse_frontier.ui.components.details import popover
from sparse_frontier.ui.sidebar.code import draw_code, has_no_file
from sparse_frontier.ui.state.tab import current_table, data_mention, notify, set_choices


def draw_sharing(choices: Choices) -> None:
    """`choices` has its figures filled in, so that they mean the same to whoever opens them."""
    popover("Save and share", ":material/share:", lambda: _draw_ways(choices))


def _draw_ways(choices: Choices) -> None:
    table = current_table()
    mention = data_mention()
    data = "names your data, but does not carry it" if mention else "does not carry your prices"
    st.markdown(f"**Link to these settings.** It {data}.")
    with_private = bool(choices.asset_table) and st.checkbox(
        "Put my asset table in the link, holdings and amounts included",
        key="share the asset table",
        help="Anybody who sees the link can then read it, and browsers and proxies log links.",
    )
    address = link(st.context.url or "", choices, mention, with_private)
    if len(address) > SAFE_LENGTH:
        st.warning(
            f"At {len(address):,} characters, this link is too long for many networks. Send a "
            "scenario instead."
        )
    st.code(
        address, language=None, wrap_lines=True, width=420, height=min(200, 60 + len(address) // 2)
    )
    if has_no_file() and (choices.group or choices.max_group is not None):
        # An export of prices has no sectors.
        choices = replace(choices, asset_table=with_default_sectors(choices.asset_table, table))
    st.download_button(
        "Save scenario",
        lambda: write_scenario(choices, table),
        SCENARIO_FILE,
        "application/json",
        on_click="ignore",
        icon=":material/download:",
    )
    st.file_uploader(
        "Restore a scenario", "json", key=_uploader_key(), on_change=_restore, max_upload_size=1
    )
    draw_code(choices, table)


def _uploader_key() -> str:
    """A new key after each file empties the uploader, ready for the same file again."""
    return f"scenario {st.session_state.get('scenarios read', 0)}"


def _restore() -> None:
    upload = st.session_state[_uploader_key()]
    if upload is None:
        return
    st.session_state["scenarios read"] = st.session_state.get("scenarios read", 0) + 1
    try:
        scenario = read_scenario(upload.getvalue())
    except ScenarioError as error:
        notify(f"{error} Your settings are unchanged.")
        return
    set_choices(scenario.choices)
    if warning := scenario.data_warning(current_table()):
        notify(warning)
