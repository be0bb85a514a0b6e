"""The names of months, from Babel's locale data."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection
from functools import cache

from ...common import DataError, listed

# The languages of Europe, and others that name months in an alphabet.
_LANGUAGES = (
    "en de de_AT fr es it nl pt da sv no fi is pl cs sk hu ro hr sl sr sr_Latn bs bg mk ru uk be "
    "el tr et lv lt sq ca gl eu ga cy mt lb id ms af"
)
_SHORTEST = 3


def words_in(text: str) -> list[str]:
    """The words that are long enough to be a month, without case or accents."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ı", "i"))
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.findall(rf"[^\W\d_]{{{_SHORTEST},}}", bare)


@cache
def _months_in(language: str) -> dict[str, int]:
    """Each name, and each start of one that fits a single month."""
    from babel.dates import get_month_names

    meanings, whole = defaultdict(set), defaultdict(set)
    # German spreadsheets abbreviate March in a way that the locale data has dropped.
    names = [(3, "mrz")] if language == "de" else []
    for context in ("format", "stand-alone"):
        names += get_month_names("wide", context, language).items()
        names += get_month_names("abbreviated", context, language).items()
    for number, name in names:
        for word in words_in(name):
            whole[word].add(number)
            for length in range(_SHORTEST, len(word) + 1):
                meanings[word[:length]].add(number)
    meanings |= whole  # the Czech June is also the start of July
    return {word: min(numbers) for word, numbers in meanings.items() if len(numbers) == 1}


def is_month(word: str, foreign: bool = True) -> bool:
    """Other languages are loaded only for a word that English does not have."""
    return any(word in _months_in(each) for each in (_LANGUAGES.split() if foreign else ["en"]))


def month_word(text: str) -> str | None:
    # From the right, because a weekday such as the Spanish "mar" may come first.
    return next(filter(is_month, reversed(words_in(text))), None)


def month_numbers(words: Collection[str]) -> dict[str, int]:
    """One language must fit them all: "listopad" is October in Zagreb and November in Warsaw."""
    if all(is_month(word, foreign=False) for word in words):
        return {word: _months_in("en")[word] for word in words}
    known = [_months_in(language) for language in _LANGUAGES.split()]
    fitting = [months for months in known if all(word in months for word in words)] or known
    meanings = {word: {months[word] for months in fitting if word in months} for word in words}
    if unclear := sorted(word for word, numbers in meanings.items() if len(numbers) > 1):
        raise DataError(
            f"Languages disagree on which month is meant by {listed(unclear, 3)}. "
            "Write dates as 2024-01-31."
        )
    return {word: min(numbers) for word, numbers in meanings.items()}


def first_of_twelve(texts: list[str]) -> int | None:
    """If these are twelve months in turn, as names, initials or numbers, the first one."""
    if "".join(texts).upper() == "JFMAMJJASOND":
        return 1
    if [text.rstrip("月월").lstrip("M0") for text in texts] == [str(n) for n in range(1, 13)]:
        return 1
    if any(re.search(r"\d", text) or len(words_in(text)) != 1 for text in texts):
        return None
    words = [words_in(text)[0] for text in texts]
    for language in _LANGUAGES.split():
        numbers = [_months_in(language).get(word, 0) for word in words]
        if numbers == [(numbers[0] - 1 + n) % 12 + 1 for n in range(12)]:
            return numbers[0]
    return None
