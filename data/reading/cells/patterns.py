"""What numbers, dates and missing values look like. Matching ignores letter case."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...common import WELL_KNOWN_CURRENCIES, Mask

_CODES = "|".join(code.lower() for code in (*WELL_KNOWN_CURRENCIES, "GBX"))
CURRENCY = rf"(?:(?:us|[acrs]|au|ca|hk|nz)?[$€£¥₹₩₺₽₪]|{_CODES}|tl|zł|kč|kr\.?|fr\.|円|元)"


def _digits(decimal: str, group: str) -> str:
    plain = rf"(?:\d+(?:[{decimal}]\d+)?|[{decimal}]\d+)(?:e[-+]?\d+)?"
    grouped = rf"[1-9]\d{{0,2}}(?:[{group}' ]\d{{2,3}})*[{group}' ]\d{{3}}(?:[{decimal}]\d+)?"
    return f"(?:{plain}|{grouped})"


def _amount(digits: str) -> str:
    bare = rf"(?:{CURRENCY} ?)?{digits}(?: ?(?:{CURRENCY}|%|p))?"
    return rf"(?:[-+]? ?{bare}|{bare}-|{CURRENCY} ?[-+]{digits}|(?:{CURRENCY} ?)?\({bare}\)%?)"


POINT_NUMBER = _amount(rf"(?:{_digits('.', ',')}|\d+\.)")
COMMA_NUMBER = _amount(_digits(",", "."))
NUMBER = f"{POINT_NUMBER}|{COMMA_NUMBER}"
MISSING = r"|[-.?]+|n[./]?[ad]\.?|<na>|nat|null|none|missing|[-+]?(?:nan|inf|infinity)|#[a-z].*"

TIME = (
    r"(?:t|,? +)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?([ap]m)?"
    r" ?(z|[-+]\d\d(?::?\d\d)?)?(?: ?[a-z]{3,4})?"
)
_WORD = r"(?:[a-z]|[^\x00-\x7f])+\.?"
_WEEKDAY = rf"(?:{_WORD}(?:-feira)?,? )?"
_DAY = r"\d{1,2}(?:st|nd|rd|th|er|\.)?"
_IN_FIGURES = (
    r"\d{1,4}[-/.] ?\d{1,2}[-/.] ?\d{1,4}\.?|\d{3,4} ?[年년] ?\d{1,2} ?[月월](?: ?\d{1,2} ?[日일])?"
)
DATE = (
    rf"{_WEEKDAY}(?:{_IN_FIGURES})(?:{TIME})?|\d{{8}}{TIME}"
    r"|\d{4}[-/m]\d{1,2}|\d{1,2}[-/]\d{4}|\d{4}[- ]?q[1-4]|q[1-4][- ]?\d{4}"
)
# These are dates only if a word in them is a month. Short words, such as "de", may stand between.
_MONTH = rf"(?:{_WORD}[ '])?{_WORD}(?: de)?"
WORDED_DAY = (
    rf"{_WEEKDAY}(?:(?:{_DAY}|\d{{4}}\.?)[-/ ]?{_MONTH}[-/, ]*\d{{1,4}}"
    r"(?:\.| ?[^\x00-\x7f]\.| [a-z]\.)?"
    rf"|{_WORD}[-/ ]?{_DAY}[-/, ]+\d{{2,4}})(?:{TIME})?"
)
WORDED_MONTH = rf"{_WORD}(?: de)?[-/ ']+\d{{2,4}}|\d{{4}}\.?[-/ ]{_WORD}"


def matches(cells: pa.Array, pattern: str) -> Mask:
    if not len(cells):  # compiling the pattern is most of the cost for a small file
        return np.zeros(0, dtype=bool)
    found = pc.match_substring_regex(cells, f"^(?:{pattern})$", ignore_case=True)
    return found.to_numpy(zero_copy_only=False)
