"""What this tab asked to load, and what came of it. Uploads are shared with no other browser."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from sparse_frontier.data import DataError, ReturnsTable
from sparse_frontier.data.cleaning import clean
from sparse_frontier.data.common import CHOICES, Cleaning, Panel, Reading, UnclearError
from sparse_frontier.data.sources import SAMPLE_START, sample_panel
from sparse_frontier.study.options import Choices
from sparse_frontier.ui.state.tab import current_choices, current_source, current_table, set_table

Reader = Callable[[Reading], Panel]
_RENAMING_OPTIONS = ("table", "column", "date_column", "key_column", "header_row")


@dataclass(frozen=True, eq=False)
class Request:
    """A source with its settings. Only files have a `reader`, and a simulation has no `panel`."""

    reader: Reader | None = None
    panel: Panel | None = None
    reading: Reading = field(default_factory=Reading)
    cleaning: Cleaning = field(default_factory=Cleaning)
    file_bytes: int = 0
    """The size of the uploads that `reader` holds."""
    file_names: tuple[str, ...] = ()

    def changed(self, **options: Any) -> "Request":
        """With other options. The files are read again only if that could change the panel."""
        own = {name: options.pop(name) for name in vars(self.reading) if name in options}
        reading = replace(self.reading, **own)
        request = replace(self, reading=reading, cleaning=replace(self.cleaning, **options))
        if reading == self.reading:
            return request
        if any(getattr(reading, x) != getattr(self.reading, x) for x in _RENAMING_OPTIONS):
            request = replace(request, cleaning=replace(request.cleaning, assets=(), drop=()))
        return replace(request, panel=None)


@dataclass(frozen=True)
class Failure:
    error: DataError
    request: Request | None
    """What was tried, if other settings could make it work."""


@st.cache_resource(show_spinner=False)
def sample_request() -> Request:
    return Request(panel=sample_panel(), cleaning=Cleaning(start=SAMPLE_START))


def request_in_use() -> Request:
    if isinstance(request := current_source(), Request):
        return request
    return Request() if "table" in st.session_state else sample_request()


def last_failure() -> Failure | None:
    return st.session_state.get("data failure")


def new_source_on_hold() -> Request | None:
    """A source that has yet to load. The settings on the page are then its settings."""
    failure, in_use = last_failure(), request_in_use()
    if failure is None or failure.request is None:
        return None
    tried = failure.request
    same = tried.reader is in_use.reader and (tried.reader or tried.panel is in_use.panel)
    return None if same else tried


def revision() -> int:
    """Goes into widget keys, so that after each attempt the widgets show what is in force."""
    return st.session_state.get("data revision", 0)


def try_to_load(request: Request) -> None:
    """Put the data to use, or keep the present data and remember why not."""
    try:
        if request.panel is None and request.reader:
            request = replace(request, panel=request.reader(request.reading))
        assert request.panel is not None, "a simulation goes to use() instead"
        table = clean(request.panel, request.cleaning)
        if table.periods_per_year is None:
            raise UnclearError(
                "There are no regular dates to tell how far apart the rows are. What is their "
                "frequency?",
                "frequency",
                CHOICES["frequency"],
            )
    except DataError as error:
        fail(error, request)
    else:
        use(table, request)


def use(table: ReturnsTable, request: Request) -> None:
    panel_bytes = 8 * request.panel.values.size if request.panel else 0
    set_table(table, request, request.file_bytes + panel_bytes)
    conclude(None)


def fail(error: DataError, request: Request | None = None) -> None:
    error.__cause__ = error.__context__ = None  # their frames hold the whole parsed file
    conclude(Failure(error.with_traceback(None), request))


def conclude(failure: Failure | None) -> None:
    st.session_state["data failure"] = failure
    st.session_state["data revision"] = revision() + 1


def walk_table(choices: Choices | None = None) -> ReturnsTable:
    """What a walk forward uses: with a changing universe, the data before any row was cut."""
    table, request = current_table(), request_in_use()
    if not ((choices or current_choices()).changing_universe and table.ragged and request.panel):
        return table
    if st.session_state.get("changing table", (None,))[0] is not request:
        whole = clean(request.panel, replace(request.cleaning, changing_universe=True))
        st.session_state["changing table"] = request, whole
    return st.session_state["changing table"][1]
