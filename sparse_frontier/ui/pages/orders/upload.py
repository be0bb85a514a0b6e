"""A file of holdings, and the user's say in how it is read."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from sparse_frontier.data import DataError
from sparse_frontier.data.common import CHOICES, AssetTable, UnclearError, listed
from sparse_frontier.data.reading import (
    NO_COLUMN,
    ROLES,
    SUFFIXES,
    AssetLayout,
    AssetReading,
    Doubt,
    File,
    asset_layout,
    read_asset_table,
)
from sparse_frontier.study.tables.assets import with_upload
from sparse_frontier.ui.components.escaping import escape_markdown
from sparse_frontier.ui.components.notes import draw_notes
from sparse_frontier.ui.components.widgets import bound
from sparse_frontier.ui.state.tab import choose, current_choices, current_table

_UPLOAD = "asset file"
_UPLOADS_READ = "asset files read"
_FIRST_ROLES = ("asset", "shares", "value", "price", "current_weight", "account", "sector")


@dataclass(frozen=True)
class Upload:
    """The file is kept, so that it can be read again in another way."""

    file: File
    before: AssetTable  # the table that it adds to
    reading: AssetReading
    in_use: AssetTable  # after it; once that is edited or replaced, the file is done with
    layout: AssetLayout | None = None
    accounts: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    error: DataError | None = None


def draw_upload() -> None:
    st.file_uploader(
        "Upload your broker's export of positions, or any table with a row for each asset.",
        list(SUFFIXES),
        key=_uploader_key(),
        on_change=_take_file,
        max_upload_size=10,
    )
    if (upload := _current_upload()) is None:
        return
    if upload.error:
        is_unclear = isinstance(upload.error, UnclearError)
        way = " Set that under “How the file is read”." if is_unclear else ""
        st.error(f"{escape_markdown(f'{upload.error}{way}')} **The table in use is unchanged.**")
    for note in upload.notes:
        if isinstance(note, Doubt):
            st.warning(escape_markdown(note), icon=":material/warning:")


def draw_reading() -> None:
    if (upload := _current_upload()) is None or upload.layout is None:
        return
    if len(upload.accounts) > 1:
        _ask_accounts(upload)
    unsure = bool(upload.error) or any(isinstance(note, Doubt) for note in upload.notes)
    label = f"How the file is read: {escape_markdown(upload.file.name)}"
    with st.expander(label, expanded=unsure or upload.reading != AssetReading()):
        draw_notes(note for note in upload.notes if not isinstance(note, Doubt))
        with st.container(horizontal=True):
            for role in dict.fromkeys([*_FIRST_ROLES, *ROLES]):
                _ask_column(role, upload, upload.layout)
            _ask_decimal(upload)
            _ask_encoding(upload)
            if len(upload.layout.sections) > 1 or upload.layout.section.lists_transactions:
                _ask_section(upload, upload.layout)


def _uploader_key() -> str:
    """A new key after each file empties the uploader, ready for the same file again."""
    return f"asset table file {st.session_state.get(_UPLOADS_READ, 0)}"


def _current_upload() -> Upload | None:
    upload: Upload | None = st.session_state.get(_UPLOAD)
    if upload is not None and upload.in_use != current_choices().asset_table:
        del st.session_state[_UPLOAD]
        return None
    return upload


def _take_file() -> None:
    if (sent := st.session_state[_uploader_key()]) is None:
        return
    st.session_state[_UPLOADS_READ] = st.session_state.get(_UPLOADS_READ, 0) + 1
    assets = current_choices().asset_table
    _read(Upload(File(sent.name, sent.getvalue()), assets, AssetReading(), assets))


def _read(upload: Upload) -> None:
    table = current_table()
    try:
        layout = asset_layout(upload.file, table.names, upload.reading, table.quotes)
        upload = replace(upload, layout=layout, accounts=tuple(layout.accounts))
        uploaded, notes = read_asset_table(upload.file, table.names, upload.reading, table.quotes)
        assets, kept = with_upload(upload.before, uploaded)
    except DataError as error:
        st.session_state[_UPLOAD] = replace(upload, notes=(), error=error.with_traceback(None))
        return
    if kept:
        notes = (*notes, f"Not in this file, so kept from before: {listed(kept, 6)}.")
    choose(asset_table=assets, ignore_asset_limits=False)
    st.session_state[_UPLOAD] = replace(upload, in_use=assets, notes=notes, error=None)


def _rereading(upload: Upload, changes: Callable[[Any], dict[str, Any]]) -> Callable[[Any], None]:
    return lambda x: _read(replace(upload, reading=replace(upload.reading, **changes(x))))


def _ask_accounts(upload: Upload) -> None:
    change = _rereading(upload, lambda accounts: {"accounts": tuple(accounts)})
    chosen = [name for name in upload.reading.accounts if name in upload.accounts]
    st.multiselect(
        "Accounts",
        upload.accounts,
        placeholder=f"All {len(upload.accounts)}, added up",
        **bound("accounts", chosen, change=change, given_as="default"),
    )


def _ask_column(role: str, upload: Upload, layout: AssetLayout) -> None:
    headings = {str(j + 1): x or f"Column {j + 1}" for j, x in enumerate(layout.section.headings)}
    options = {NO_COLUMN: "None", **headings}

    def changes(place: str) -> dict[str, Any]:
        others = {r: x for r, x in upload.reading.columns.items() if x != place or x == NO_COLUMN}
        reset = {"accounts": ()} if role == "account" else {}
        return {"columns": others | {role: place}, **reset}

    shown = str(layout.columns[role] + 1) if role in layout.columns else NO_COLUMN
    stem = f"column for {role} {_uploader_key()} {upload.reading.section}"
    st.selectbox(
        role.replace("_", " ").capitalize(),
        options,
        format_func=lambda place: options[place],
        width=165,
        **bound(stem, shown, change=_rereading(upload, changes), among=options),
    )


def _ask_decimal(upload: Upload) -> None:
    marks = ["detect", *CHOICES["decimal"]]
    change = _rereading(upload, lambda mark: {"decimal": None if mark == "detect" else mark})
    st.selectbox(
        "Decimal mark",
        marks,
        format_func=str.capitalize,
        width=165,
        **bound("asset decimal", upload.reading.decimal or "detect", change=change, among=marks),
    )


def _ask_encoding(upload: Upload) -> None:
    change = _rereading(upload, lambda name: {"encoding": name.strip() or None})
    binding = bound("asset encoding", upload.reading.encoding or "", change=change)
    st.text_input("Encoding", placeholder="Detect", width=165, **binding)


def _ask_section(upload: Upload, layout: AssetLayout) -> None:
    names = {0: "Detect"} | {n: f"{n} ({x.name})" for n, x in enumerate(layout.sections, 1)}
    change = _rereading(upload, lambda n: {"section": n or None, "columns": {}, "accounts": ()})
    st.selectbox(
        "Table",
        names,
        format_func=lambda n: names[n],
        width=165,
        **bound("asset section", upload.reading.section or 0, change=change, among=names),
    )
