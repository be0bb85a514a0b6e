"""One line on every page that says which data is in use, with its notes one click away."""

import streamlit as st

from sparse_frontier.data import ReturnsTable
from sparse_frontier.data.common import Caution, count
from sparse_frontier.study.text import describe_table
from sparse_frontier.ui.components.details import popover
from sparse_frontier.ui.components.escaping import escape_markdown
from sparse_frontier.ui.components.navigation import page_file
from sparse_frontier.ui.components.notes import draw_notes
from sparse_frontier.ui.components.notices import Level, notices, status_row
from sparse_frontier.ui.state.loading import Request, last_failure, request_in_use, try_to_load
from sparse_frontier.ui.state.tab import choose


def load(request: Request) -> None:
    with st.spinner("Reading and cleaning…"):
        try_to_load(request)


def draw_data_line(table: ReturnsTable, benchmark: str | None = None) -> None:
    """With the name of the `benchmark`, if the page's figures are measured against one."""
    draw_cautions(table)
    title = escape_markdown(table.title[:40] or "Your data")
    notes = f" · {count(len(table.notes), 'note')}" if table.notes else ""
    against = f" · Benchmark: {escape_markdown(benchmark[:40])}" if benchmark else ""
    with status_row():
        popover(f"{title}{notes}{against}", ":material/database:", lambda: _describe(table))


def _describe(table: ReturnsTable) -> None:
    st.markdown(describe_table(table))
    draw_notes(table.notes)
    st.page_link(page_file("data"), label="Use other data", icon=":material/upload:")


def draw_cautions(table: ReturnsTable) -> None:
    """The flaws that change every result, each beside its remedy."""
    for caution in table.cautions:
        with notices(Level.ERROR if caution.severe else Level.WARNING):
            show = st.error if caution.severe else st.warning
            show(escape_markdown(caution.problem), icon=":material/warning:")
            with st.container(horizontal=True):
                _offer_remedy(caution)
                _offer_every_row(caution)


def _offer_every_row(caution: Caution) -> None:
    label = f"For a backtest, use all {caution.all_rows:,} dates with a changing universe"
    if caution.all_rows and request_in_use().panel is not None and st.button(label):
        choose(changing_universe=True)
        if st.session_state.get("page") != "Compare":
            st.switch_page(page_file("backtest"))
        st.rerun()


def _offer_remedy(caution: Caution) -> None:
    request = request_in_use()
    if not caution.remedy or request.panel is None:
        return
    if st.button(escape_markdown(caution.action), key=f"data remedy {' '.join(caution.remedy)}"):
        load(request.changed(**caution.remedy))
        if last_failure():
            st.switch_page(page_file("data"))  # which says why
        st.rerun()
