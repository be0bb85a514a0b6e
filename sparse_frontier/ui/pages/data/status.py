"""Why a load failed, what is in use, and what was done to it."""

import streamlit as st

from sparse_frontier.data import ReturnsTable
from sparse_frontier.data.cleaning import index_columns
from sparse_frontier.data.common import UnclearError, as_frame, count, listed
from sparse_frontier.study.posing.markets import missing_means
from sparse_frontier.study.text import describe_table
from sparse_frontier.ui.components.escaping import escape_markdown
from sparse_frontier.ui.components.navigation import page_file
from sparse_frontier.ui.components.notes import draw_notes
from sparse_frontier.ui.frame.data_line import load
from sparse_frontier.ui.pages.data.settings import READING_LABELS, choice_label
from sparse_frontier.ui.state.loading import conclude, last_failure, request_in_use, revision

_NOTES_THAT_FIT = 520  # characters


def draw_failure() -> None:
    if (failure := last_failure()) is None:
        return
    error, request = failure.error, failure.request
    message = escape_markdown(str(error))
    if isinstance(error, UnclearError) and request:
        st.warning(f"**One question first.** {message}", icon=":material/help:")
        if (answer := _ask(error)) is not None:
            load(request.changed(**{error.option: answer}))
            st.rerun()
    else:
        st.error(f"{message} **The data in use is unchanged.**", icon=":material/error:")
    st.button("Dismiss", on_click=conclude, args=(None,), key="data dismiss")


def _ask(question: UnclearError) -> str | None:
    key, option, choices = f"data answer {revision()}", question.option, question.choices
    if len(choices) == 1:
        label = escape_markdown(choice_label(option, choices[0]))
        return choices[0] if st.button(label, type="primary", key=key) else None
    label = READING_LABELS.get(option, option.capitalize())
    return st.selectbox(label, choices, None, lambda each: choice_label(option, each), key=key)


def draw_in_use(table: ReturnsTable) -> None:
    st.markdown(f"**In use: {escape_markdown(table.title)}**")
    per_year = None if table.moments else table.periods_per_year
    frequency = f", {per_year:g} a year" if per_year else ""
    read_as = "".join(f"  \nRead as: {escape_markdown(how)}" for how in table.detected[:3])
    st.caption(describe_table(table) + frequency + read_as)
    if problem := missing_means(table):
        st.warning(escape_markdown(str(problem)), icon=":material/warning:")
    if table.moments:
        st.markdown("The backtest, cross-validation and the order list need a history of prices.")
    if table.notes:
        long = sum(map(len, table.notes)) > _NOTES_THAT_FIT
        if long:
            st.markdown(f"{count(len(table.notes), 'note')} on reading and cleaning:")
        with st.container(height=280 if long else "content", border=long):
            draw_notes(table.notes)
    elif not table.moments:
        st.markdown("Nothing needed cleaning.")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.page_link(
            page_file("portfolio"), label="See the portfolio", icon=":material/arrow_forward:"
        )
        _offer_to_drop_index(table)


def _offer_to_drop_index(table: ReturnsTable) -> None:
    request = request_in_use()
    if request.panel is None or table.moments or request.cleaning.drop_index:
        return
    if found := index_columns(as_frame(table)):
        label = f"Drop the index ({escape_markdown(listed(found, 2))})"
        if st.button(label, key="data drop index"):
            load(request.changed(drop_index=True))
            st.rerun()
