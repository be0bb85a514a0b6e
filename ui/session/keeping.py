"""A tab's data outlives a reload, for the browser that loaded it and no other.

The address says which data is meant. A secret in a cookie, which no link carries, says whose it is.
"""

import gc
import secrets
import threading
import time
from dataclasses import dataclass

import streamlit as st

from data import ReturnsTable
from study.link import DataMention
from ui.session.shelf import Shelf

KEPT_MINUTES = 30
MOST_KEPT_BYTES = 200e6  # for all closed tabs together
PROMISE = (
    f"Only this browser can see your data. It survives a reload, and is kept for up to "
    f"{KEPT_MINUTES} minutes after you close the tab."
)
_COOKIE = "sparse_frontier_"
_SWEEP_SECONDS, _RELOAD_SECONDS = 5.0, 10.0


@dataclass(frozen=True, eq=False)
class Loaded:
    table: ReturnsTable
    source: object
    """What the Data page needs to read and clean it again."""
    n_bytes: int


_SHELF = Shelf[Loaded](60 * KEPT_MINUTES, MOST_KEPT_BYTES)
_released = threading.Event()


def browser_cookie() -> tuple[str, str]:
    """The name and the secret. Tabs that open at once make one each, so the names differ too."""
    if "cookie" not in st.session_state:
        fresh = _COOKIE + secrets.token_hex(4), secrets.token_hex(32)
        st.session_state["cookie"] = next(iter(_cookies_sent().items()), fresh)
    return st.session_state["cookie"]


def _cookies_sent() -> dict[str, str]:
    ours = ((name, x) for name, x in st.context.cookies.items() if name.startswith(_COOKIE))
    return {name: x for name, x in ours if len(x) == 64 and (name[len(_COOKIE) :] + x).isalnum()}


def keep(loaded: Loaded) -> None:
    """Until this tab closes or keeps other data, and then for a while."""
    _start_sweeping()
    _hold((browser_cookie()[1], DataMention.of(loaded.table).fingerprint), id(loaded), loaded)


def find_kept(mention: DataMention) -> Loaded | None:
    found = (_SHELF.find((secret, mention.fingerprint)) for secret in _cookies_sent().values())
    return next(filter(None, found), None)


def _release(key: tuple[str, str]) -> None:
    _SHELF.release(key)
    _released.set()


# A session's cache is Streamlit's only word that a tab has closed.
@st.cache_resource(scope="session", max_entries=1, on_release=_release, show_spinner=False)
def _hold(key: tuple[str, str], identity: int, _loaded: Loaded) -> tuple[str, str]:
    _SHELF.hold(key, _loaded, _loaded.n_bytes)
    return key


@st.cache_resource(show_spinner=False)
def _start_sweeping() -> None:
    threading.Thread(target=_sweep, name="sweeper", daemon=True).start()


def _sweep() -> None:
    while True:
        time.sleep(_SWEEP_SECONDS)
        _SHELF.sweep(_RELOAD_SECONDS)
        if _released.is_set():
            _released.clear()
            # Ended sessions are cycles that hold their uploads. Python counts objects and not
            # bytes, so it would hardly ever collect them unasked.
            gc.collect()
