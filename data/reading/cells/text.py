"""Delimited text: its encoding, its separator and its cells."""

import codecs
import csv
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from ...common import SEPARATORS, DataError, NoTableError
from .grid import Grid, grid_of

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_LINE = re.compile(r"[^\r\n]*(?:\r*\n|\r)|[^\r\n]+")
_MOST_LINES_IN_A_ROW = 4


def decode(content: bytes, encoding: str | None, notes: list[str]) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    encoding = encoding or _marked_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except LookupError as error:
        raise DataError(f"Unknown encoding {encoding!r}. Try utf-8 or cp1252.") from error
    except UnicodeError as error:
        if encoding:
            raise DataError(f"The text is not valid {encoding}. Set another encoding.") from error
        encoding = _guess_code_page(content)
        text = content.decode(encoding, errors="replace")
        notes.append(f"Not UTF-8, so read as {encoding}. If names look wrong, set the encoding.")
    if "\0" in text[:4096]:
        raise NoTableError("This is not a text, Excel or Parquet file. Save it as one of them.")
    return text.lstrip("\ufeff").rstrip("\x1a\0"), encoding or "utf-8"


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    head = content[:400]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > 0.4 * len(head) > head.count(0) - 0.2 * len(head):
            return encoding
    return None


def _guess_code_page(content: bytes) -> str:
    """Lone accents are too little for a detector to go on, and nearly always Western."""
    words = re.findall(rb"[^\r\n,;\t]*[\x80-\xff]{3}[^\r\n,;\t]*", content[:20_000])
    if not words:
        return "cp1252"
    from charset_normalizer import from_bytes

    common = ["cp1251", "cp1250", "cp1253", "cp1254", "cp932", "gb18030", "cp949", "big5"]
    best = from_bytes(b" ".join(words), cp_isolation=common).best()
    return best.encoding if best else "cp1252"


def split_text(text: str, separator: str | None) -> Grid:
    separator = separator or _detect_separator(text)
    return grid_of(_rows(_lines(text), separator), separator=separator)


def _lines(text: str) -> Iterator[str]:
    return (found[0].rstrip("\r\n") + "\n" for found in _LINE.finditer(text))


def _rows(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    if separator == "space":
        lines = (line.strip() for line in lines)
    # A comment may hold a lone quote, which would swallow the rows below.
    lines = (line.replace('"', "") if line.startswith("# ") else line for line in lines)
    ended = False  # a row that comes once the lines have run out was never closed

    def watched() -> Iterator[str]:
        nonlocal ended
        yield from lines
        ended = True

    reader = csv.reader(watched(), delimiter=SEPARATORS[separator], skipinitialspace=True)
    done = 0
    try:
        for row in reader:
            spanned = reader.line_num - done
            long = spanned > _MOST_LINES_IN_A_ROW or (spanned > 1 and _holds_a_row(row, separator))
            if long and (ended or not _is_footnote(row)):
                raise csv.Error
            done = reader.line_num
            yield row
    except csv.Error as error:
        raise DataError(
            f"Line {done + 1} has a quotation mark that is never closed, or a cell that is far "
            "too long. Correct that line."
        ) from error


def _is_footnote(row: list[str]) -> bool:
    """One cell of prose."""
    text, *others = [cell for cell in row if cell.strip()] or [""]
    return not others and sum(map(str.isalpha, text)) > 5 * sum(map(str.isdigit, text))


def _holds_a_row(row: list[str], separator: str) -> bool:
    return any(re.search(rf"\n.*[{SEPARATORS[separator]}] ?-?\d", cell) for cell in row)


def _detect_separator(text: str) -> str:
    """The separator that leaves the largest share of cells as whole numbers and dates."""
    lines = [line[:2000] for line in islice(filter(str.strip, _lines(text)), 200)][-60:]
    if _is_one_column_of_decimal_commas(lines):
        return "semicolon"

    def share_understood(separator: str) -> float:
        rows = [row for line in lines for row in _rows([line], separator)]
        grid = grid_of(rows)
        understood = (grid.numbers | grid.dates).sum()
        if grid.shape[1] < 2 and not understood:
            return -1
        return understood / max(1, understood + grid.words.sum()) + 1e-9 * (grid.shape[1] > 1)

    sample = "".join(lines)
    present = [name for name, mark in SEPARATORS.items() if mark in sample or name == "comma"]
    return present[0] if len(present) == 1 else max(present, key=share_understood)


def _is_one_column_of_decimal_commas(lines: list[str]) -> bool:
    """0,015 under a single name is one number, though it splits into two."""
    if len(lines) < 2 or not all(re.fullmatch(r"-?[\d.]+(,\d+)?%?\s*", x) for x in lines[1:]):
        return False
    return any("," not in line or re.match(r"-0,|.*,0\d", line) for line in lines)
