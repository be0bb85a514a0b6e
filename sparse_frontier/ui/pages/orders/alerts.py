"""The orders' part of the page's notices: the unexplained, warnings and refusals."""

from collections.abc import Sequence

import streamlit as st

from sparse_frontier.data import ReturnsTable
from sparse_frontier.engine import solve
from sparse_frontier.engine.common import Remedy
from sparse_frontier.study.money.advice import UNEXPLAINED, advise_orders
from sparse_frontier.study.money.order_warnings import OrderWarning
from sparse_frontier.study.money.withdrawal import OrdersRefusedError
from sparse_frontier.study.options import Choices
from sparse_frontier.study.posing.remedies import ATTEMPT_SECONDS, applied
from sparse_frontier.ui.background.threads import THREAD_BUDGET
from sparse_frontier.ui.components.escaping import escape_markdown
from sparse_frontier.ui.components.notices import Level, is_news, notices
from sparse_frontier.ui.components.refusal import draw_refusal
from sparse_frontier.ui.state.posing import StillCompilingError, offers_for, pose, search_is_ready
from sparse_frontier.ui.state.tab import current_choices, set_choices


def draw_unexplained(sentences: Sequence[str]) -> None:
    if news := [sentence for sentence in sentences if is_news(sentence)]:
        bullets = "\n".join(f"- {escape_markdown(sentence)}" for sentence in news)
        notices(Level.ERROR).error(f"**{UNEXPLAINED}**\n\n{bullets}", icon=":material/help:")


def confirm_unexplained(sentences: Sequence[str], table: ReturnsTable, choices: Choices) -> bool:
    """Whether the orders may be downloaded. A tick holds only for the files that it was set for."""
    if not sentences:
        return True
    files = hash((tuple(sentences), choices.asset_table, table.digest))
    return st.checkbox(
        "I have checked what is unexplained above against my account", key=f"unexplained {files}"
    )


def draw_warnings(warnings: Sequence[OrderWarning]) -> None:
    for warning in warnings:
        with notices(Level.ERROR).container(
            horizontal=True, vertical_alignment="center", wrap=False
        ):
            st.error(escape_markdown(warning.text), icon=":material/warning:")
            st.button(
                warning.remedy.label,
                key=f"forbid {warning.kind}",
                type="primary",
                on_click=_forbid,
                args=(warning.remedy,),
            )


def _forbid(remedy: Remedy) -> None:
    set_choices(applied(current_choices(), remedy))


def draw_order_refusal(error: OrdersRefusedError, table: ReturnsTable) -> None:
    """With a button for each remedy that is found to lead to orders."""

    def attempt(choices: Choices) -> None:
        posed = pose(table, choices)
        problem = posed.problem
        if not search_is_ready(problem.kernels):
            raise StillCompilingError(problem.kernels)
        with THREAD_BUDGET.claim():
            best = solve(
                problem.market, problem.setting, problem.constraints, time_limit=ATTEMPT_SECONDS
            )
        advise_orders(best, posed.settled.wealth, choices, always=True)

    offers = offers_for(error, attempt) if error.remedies else []
    with notices(Level.ERROR):
        draw_refusal(error, offers, key="order remedy")
