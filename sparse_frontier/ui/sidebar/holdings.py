"""How many assets are held, and which."""

import streamlit as st

from sparse_frontier.study.options import MOST_HOLDINGS, Choices
from sparse_frontier.ui.components.widgets import bound


def draw_holdings(choices: Choices) -> None:
    cap, side = st.columns(2, vertical_alignment="bottom")
    cap.number_input(
        "Max holdings k",
        min_value=1,
        max_value=MOST_HOLDINGS,
        placeholder="No limit",
        help="With β at 0, this gives the best k assets. β drops to 0 unless you have set it.",
        **bound("max_assets", choices.max_assets, given_as="state"),
    )
    side.toggle("Long only", help="No short sales.", **bound("long_only", choices.long_only))


def draw_restrictions(choices: Choices, names: tuple[str, ...]) -> None:
    options = [*names, *choices.unknown_names(names)]
    st.multiselect(
        "Always hold",
        options,
        placeholder="Choose assets",
        select_all=False,
        help="These count as holdings whatever β is. Their weights are still optimised.",
        **bound("always", list(choices.always), tuple, given_as="default"),
    )
    st.multiselect(
        "Never hold",
        options,
        placeholder="Choose assets",
        help="These are left out of the search.",
        **bound("never", list(choices.never), tuple, given_as="default"),
    )
    st.number_input(
        "Min holdings",
        min_value=0,
        max_value=MOST_HOLDINGS,
        help="Hold this many even if β would choose fewer.",
        **bound("min_assets", choices.min_assets),
    )
    st.toggle(
        "Screen out weak assets",
        help="The paper's Assumption 2: drop assets whose own Sharpe ratio is within γ of zero. "
        "It can discard good hedges.",
        **bound("screen", choices.screen),
    )
