"""A refusal, with a button for each way out."""

from collections.abc import Sequence

import streamlit as st

from engine import EngineError, InfeasibleError
from study.remedies import Offer
from ui.components.escaping import escape_markdown
from ui.components.navigation import page_file
from ui.state.tab import set_choices, show_dialog


def draw_refusal(error: EngineError, offers: Sequence[Offer], key: str = "remedy") -> None:
    doubtful = isinstance(error, InfeasibleError) and not error.proven
    show = st.warning if doubtful else st.error
    show(escape_markdown(error.cause if offers else str(error)), icon=":material/block:")
    if not offers:
        return
    with st.container(horizontal=True, vertical_alignment="center", key=key):
        for i, offer in enumerate(offers):
            label = escape_markdown(offer.remedy.label)
            if offer.remedy.wants in ("data", "frequency"):
                st.page_link(page_file("data"), label=label, icon=":material/upload:")
            else:
                kind = "secondary" if i else "primary"
                st.button(label, f"{key} {i}", on_click=_accept, args=(offer,), type=kind)  # type: ignore[arg-type]


def _accept(offer: Offer) -> None:
    set_choices(offer.choices)
    if offer.remedy.wants == "asset_table":
        show_dialog("asset table")
