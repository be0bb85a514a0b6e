"""A refusal, with a button for each way out."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from sparse_frontier.engine import EngineError, InfeasibleError
from sparse_frontier.study.posing.remedies import Offer
from sparse_frontier.ui.components.escaping import escape_markdown
from sparse_frontier.ui.components.navigation import page_file
from sparse_frontier.ui.components.orders_link import HOLDINGS, ORDERS, link_to_step
from sparse_frontier.ui.state.tab import set_choices

_STEPS = {"asset_table": HOLDINGS, "exchange_rate": ORDERS}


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
                continue
            button: dict[str, Any] = {"key": f"{key} {i}", "type": "secondary" if i else "primary"}
            button |= {"on_click": set_choices, "args": (offer.choices,)}
            if offer.remedy.wants in _STEPS:
                link_to_step(_STEPS[offer.remedy.wants], label, **button)
            else:
                st.button(label, **button)
