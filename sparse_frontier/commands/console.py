"""Printing where not every character exists, as in cp1252, which Windows uses for a pipe."""

import codecs
import io
import unicodedata
from typing import TextIO

_HANDLER = "sparse_frontier.spell_out"
_PLAIN = {
    "−": "-",
    "–": "-",
    "—": "-",
    "±": "+/-",
    "×": "x",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "→": "->",
    "“": '"',
    "”": '"',
    "’": "'",
    "β": "beta",
    "γ": "gamma",
    "δ": "delta",
    "μ": "mu",
    "σ": "sigma",
}


def write_any_text(*streams: TextIO) -> None:
    """Have the streams write the nearest plain text for a character that they lack."""
    codecs.register_error(_HANDLER, _spell_out)
    for stream in streams:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    unaccented = unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
    escaped = letter.encode("ascii", "backslashreplace").decode()
    return _PLAIN.get(letter) or unaccented or escaped, error.start + 1
