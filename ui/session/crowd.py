"""What a tab does without while many others use the server."""

import streamlit as st

from study.view import View
from ui.session.held_out import SMALL_MARKET
from ui.session.searches import SEARCHES

_ASKED = "extras asked for"


def extras_wait(view: View) -> bool:
    """Whether the held-out figure and the costs of restrictions are worked out only on request.

    Under a mandate they are a dozen new searches for each move of T or γ.
    """
    costly = view.has_mandate or view.table.n_assets > SMALL_MARKET
    return costly and SEARCHES.crowded and not st.session_state.get(_ASKED)


def offer_extras() -> None:
    st.button(
        ":primary[The server is busy. Work out the held-out figure and costs anyway]",
        on_click=lambda: st.session_state.update({_ASKED: True}),
        type="tertiary",
    )
