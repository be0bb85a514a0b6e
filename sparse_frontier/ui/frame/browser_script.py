"""What only the browser can do: hold a cookie, keep Back useful, and mend an overlong link."""

import json
from pathlib import Path

import streamlit as st

from sparse_frontier.study.sharing.link import PACKED
from sparse_frontier.ui.components.navigation import PAGES
from sparse_frontier.ui.state.keeping import browser_cookie

_SCRIPT = Path(__file__).with_suffix(".js").read_text("utf-8")
_HIDDEN = "<style>.stElementContainer:has(#browser-script) {display: none}</style>"


def run_browser_script() -> None:
    given = json.dumps(
        {"cookie": "=".join(browser_cookie()), "packed": PACKED, "pages": list(PAGES)}
    )
    script = f"<script>{{const given = {given};\n{_SCRIPT}}}</script>"
    st.html(f'<i id="browser-script"></i>{_HIDDEN}{script}', unsafe_allow_javascript=True)
