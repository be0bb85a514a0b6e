"""The list of pages."""

from pathlib import Path
from typing import TYPE_CHECKING

import streamlit as st

from sparse_frontier import _TREE
from sparse_frontier.ui.components.widgets import send_values_again

if TYPE_CHECKING:  # the name is not public
    from streamlit.navigation.page import Page

PAGES_FOLDER = _TREE / "pages"
PAGES = {
    "portfolio": ":material/pie_chart:",
    "frontier": ":material/show_chart:",
    "sparsity": ":material/stairs:",
    "bounds": ":material/straighten:",
    "search": ":material/account_tree:",
    "compare": ":material/balance:",
    "backtest": ":material/history:",
    "orders": ":material/receipt_long:",
    "data": ":material/database:",
}
LOGO = Path(__file__).with_name("logo.svg")
HOME = "portfolio"
SIDEBAR_WIDTH = 340
# The theme has no options for these: margins that take a seventh of a laptop's page, and text whose
# contrast is under the 4.5 to 1 of WCAG AA.
_STYLE = """<style>
.stMainBlockContainer {padding-inline: min(2.5rem, 4vw)}
.stMainBlockContainer h1 {padding: 0; font-size: 1.5rem}
.stMainBlockContainer .stHeading:has(h1) div {margin-bottom: 0}
.stApp [data-testid="stCaptionContainer"] {opacity: 0.78}
.stApp [data-testid="stMetricDeltaDescription"] {color: inherit}
.stApp button[kind^="primary"]:enabled:not(:hover, :active) {color: light-dark(#FFFFFF, #11161C)}
</style>"""


def page_file(name: str) -> Path:
    """What `st.page_link` and `st.switch_page` take."""
    return PAGES_FOLDER / f"{name}.py"


def navigate() -> "Page":
    """Draw the navigation bar, and return the page that was asked for."""
    st.set_page_config(layout="wide", initial_sidebar_state=SIDEBAR_WIDTH, page_icon="📈")
    pages = [_page(name) for name in PAGES]
    # Streamlit serves the default page at / alone, but people will also type /portfolio.
    alias = st.Page(_go_home, title="Portfolio", url_path=HOME, visibility="hidden")
    page = st.navigation([*pages, alias], position="top")
    st.set_page_config(page_title=f"{page.title} · Sparse Frontier")
    st.logo(LOGO, size="large")
    st.html(_STYLE)
    if st.session_state.get("page") != page.title:
        st.session_state["page"] = page.title
        send_values_again()
    return page


def _page(name: str) -> "Page":
    path = "home" if name == HOME else name
    return st.Page(
        page_file(name), title=name.title(), icon=PAGES[name], url_path=path, default=name == HOME
    )


def _go_home() -> None:
    parameters = {name: st.query_params.get_all(name) for name in st.query_params}
    st.switch_page(_page(HOME), query_params=parameters)


def ensure_navigation() -> None:
    """Start again through app.py if this page was run without it.

    Streamlit runs the files in pages/ directly until a server's first call of `st.navigation`.
    """
    if "page" not in st.session_state:
        navigate()
        st.rerun()
