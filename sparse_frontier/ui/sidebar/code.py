"""The command and the Python that repeat the page in view."""

from collections.abc import Callable
from typing import NamedTuple
from urllib.parse import urlsplit

import pandas as pd
import streamlit as st

from sparse_frontier import _TREE
from sparse_frontier.data import ReturnsTable
from sparse_frontier.data.common import as_frame
from sparse_frontier.data.sources import SAMPLE_START
from sparse_frontier.study.options import Choices
from sparse_frontier.study.sharing.code import SCENARIO_FILE, code_for, loading_keywords
from sparse_frontier.study.sharing.keywords import Keywords
from sparse_frontier.ui.components.page import download_csv
from sparse_frontier.ui.state.loading import request_in_use, sample_request

PROGRAM = "python cli.py" if (_TREE / "cli.py").is_file() else "sparse-frontier"
WIDTH = 420
_METHODS = {
    "frontier": "frontier",
    "sparsity": "path",
    "compare": "compare",
    "backtest": "backtest",
}


class _Source(NamedTuple):
    files: tuple[str, ...]
    keywords: Keywords
    export: Callable[[], pd.DataFrame] | None = None  # where the data came from no file


def draw_code(choices: Choices, table: ReturnsTable) -> None:
    page = urlsplit(st.context.url or "").path.rstrip("/").rpartition("/")[2]
    source = _source(table)
    code = code_for(_METHODS.get(page, "solve"), choices, table, source.files, source.keywords)
    needed = [] if source.files == ("sample",) else ["your data"]
    if code.with_scenario:
        needed.append(f"the saved {SCENARIO_FILE}")
    where = f" Run either in a folder with {' and '.join(needed)}." if needed else ""
    st.markdown(f"**The same as a command, and in Python.**{where}")
    st.code(code.command(PROGRAM), language=None, wrap_lines=True, width=WIDTH)
    st.code(code.python(), language=None, wrap_lines=True, width=WIDTH)
    if source.export:
        download_csv(f"The data, as {source.files[0]}", source.export, source.files[0])


def has_no_file() -> bool:
    """Whether the data was downloaded or simulated, so that a script gets only an export of it."""
    request = request_in_use()
    return not request.file_names and request.panel is not sample_request().panel


def _source(table: ReturnsTable) -> _Source:
    request = request_in_use()
    keywords = loading_keywords(request.reading, request.cleaning)
    panel = request.panel
    if request.file_names:
        return _Source(request.file_names, keywords)
    if panel is None:
        keywords = {"kind": "percent", "frequency": "daily", "jumps": "keep"}
        return _Source(("returns.csv",), keywords, lambda: as_frame(table))
    if has_no_file():
        return _Source(("prices.csv",), keywords, lambda: panel.values.reset_index(names="Date"))
    # With no dates at all, the sample is its last ten years.
    if request.cleaning.end is None and request.cleaning.start == SAMPLE_START:
        del keywords["start"]
    elif request.cleaning.end is None and request.cleaning.start is None:
        keywords["start"] = panel.values.index[0].date()
    return _Source(("sample",), keywords)
