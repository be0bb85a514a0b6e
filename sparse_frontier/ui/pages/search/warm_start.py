"""Which assets the paper's warm start would remove from the whole market."""

import math

import numpy as np
import streamlit as st

from sparse_frontier.charts.asset_tests import warm_start_figure
from sparse_frontier.data.common import count, listed
from sparse_frontier.engine.paper import restriction, warm_start
from sparse_frontier.study.posing.view import View
from sparse_frontier.ui.components.escaping import escape_markdown
from sparse_frontier.ui.components.page import show_chart

MOST_LISTED = 6


def draw_warm_start(view: View) -> None:
    if (portfolio := view.portfolio) is None:
        st.info("There is no portfolio to examine at these settings.")
        return
    if phrase := restriction(view.market, view.setting, view.constraints):
        st.info(
            f"**The warm start does not apply.** The paper has none for a problem with {phrase}."
        )
        return
    if view.path.sharpe[-1] <= view.setting.model.gamma:
        st.info("**The warm start does not apply.** Even all assets together do not beat γ.")
        return
    start = warm_start(view.market, view.setting, view.constraints)
    control, verdict = st.columns([2, 5], gap="medium", vertical_alignment="center")
    rate = control.slider(
        "Drop rate", 0, 95, 30, format="%d%%", key="warm start rate", persist_state="session"
    )
    removed = start.removed(rate / 100)
    held = portfolio.support
    whose = "the optimum" if portfolio.proven else "the best portfolio found"
    note = f"This removes {removed.size} of {count(start.assets.size, 'asset')}"
    lost = removed[np.isin(removed, held)]
    if lost.size:
        names = escape_markdown(listed((view.market.names[i] for i in lost), MOST_LISTED))
        note += f", and with them **{names}**, which {whose} holds."
    else:
        note += f", and **none that {whose} holds**."
        if (harmful := start.harmful_rate(held)) < 1:
            note += f" The first would go at {math.ceil(100 * harmful - 1e-9)}%."
    verdict.markdown(note)
    show_chart(warm_start_figure(view.market.names, start, removed.size, held, whose), "warm start")
    theorem = "Theorem 1" if view.choices.min_risk else "Theorem 2"
    st.caption(
        f"The paper's shortcut. An asset's deficit is its {theorem} bound less the size of "
        "its weight among all assets, and the largest deficits go for good. Your portfolio does "
        "not use it."
    )
