"""A tab's data and holdings outlive a reload, for the browser that gave them and no other.

The address names what is meant. A secret in a cookie, which no link carries, says whose it is.
"""

import gc
import secrets
import threading
import time

import streamlit as st

from sparse_frontier.study.options import Choices
from sparse_frontier.ui.background.shelf import Shelf

KEPT_MINUTES = 30
MOST_KEPT_BYTES = 200e6  # for all closed tabs together
_COOKIE = "sparse_frontier_"
_SWEEP_SECONDS = 5.0
_SLOTS = 2 + sum(option.private for option in Choices.declared().values())

_SHELF = Shelf[object](60 * KEPT_MINUTES, MOST_KEPT_BYTES)
_released = threading.Event()


def promise() -> str:
    """On a first visit, no cookie has had the chance to arrive."""
    if _cookies_sent():
        lasts = f"It survives a reload, and up to {KEPT_MINUTES} minutes after you close the tab."
    else:
        lasts = "A reload loses it, unless this site's cookie is allowed and reaches the server."
    return f"Only this browser can see your data. {lasts}"


def why_absent() -> str:
    """What to tell a tab whose address names something that this server does not hold for it."""
    cookie = (
        "" if _cookies_sent() else " Keeping it takes a cookie, and none has reached the server."
    )
    return (
        "If you loaded it in this browser, it is gone: it lasts until its server stops, and up to "
        f"{KEPT_MINUTES} minutes after its tab closes. No other browser gets it.{cookie}"
    )


def browser_cookie() -> tuple[str, str]:
    """The name and the secret. Tabs that open at once make one each, so the names differ too."""
    if "cookie" not in st.session_state:
        fresh = _COOKIE + secrets.token_hex(4), secrets.token_hex(32)
        st.session_state["cookie"] = next(iter(_cookies_sent().items()), fresh)
    return st.session_state["cookie"]


def _cookies_sent() -> dict[str, str]:
    ours = ((name, x) for name, x in st.context.cookies.items() if name.startswith(_COOKIE))
    return {name: x for name, x in ours if len(x) == 64 and (name[len(_COOKIE) :] + x).isalnum()}


def keep(name: str, item: object, n_bytes: int) -> None:
    """Until this tab closes or keeps other things, and then for a while."""
    _start_sweeping()
    _hold((browser_cookie()[1], name), id(item), item, n_bytes)


def find_kept(name: str) -> object:
    found = (_SHELF.find((secret, name)) for secret in _cookies_sent().values())
    return next(filter(None, found), None)


def _release(key: tuple[str, str]) -> None:
    _SHELF.release(key)
    _released.set()


# A session's cache is Streamlit's only word that a tab has closed.
# Every run keeps the data and each private option again, so only replaced ones fall out.
@st.cache_resource(scope="session", max_entries=_SLOTS, on_release=_release, show_spinner=False)
def _hold(key: tuple[str, str], identity: int, _item: object, _n_bytes: int) -> tuple[str, str]:
    _SHELF.hold(key, _item, _n_bytes)
    return key


@st.cache_resource(show_spinner=False)
def _start_sweeping() -> None:
    threading.Thread(target=_sweep, name="sweeper", daemon=True).start()


def _sweep() -> None:
    while True:
        time.sleep(_SWEEP_SECONDS)
        _SHELF.sweep(grace=2 * _SWEEP_SECONDS)
        if _released.is_set():
            _released.clear()
            # Ended sessions are cycles that hold their uploads. Python counts objects and not
            # bytes, so it would hardly ever collect them unasked.
            gc.collect()
