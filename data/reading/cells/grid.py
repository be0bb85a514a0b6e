"""A rectangle of text cells: the common form of CSV files, sheets and Parquet tables."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...common import Ints, Mask, check_cells
from .months import is_month, words_in
from .patterns import DATE, MISSING, NUMBER, WORDED_DAY, WORDED_MONTH, matches

_CHUNK = 200_000
_LOOKALIKES = str.maketrans("−–—’", "---'", "\u200b\u200e\u200f\ufeff")


@dataclass(frozen=True, eq=False)
class Grid:
    cells: pa.Array
    """Row after row in one array, so that a pattern is matched against all in a single call."""
    lengths: Ints
    """How many cells each row had before it was padded."""
    name: str = ""
    separator: str | None = None

    @cached_property
    def shape(self) -> tuple[int, int]:
        return len(self.lengths), int(self.lengths.max(initial=0))

    def row(self, i: int) -> list[str]:
        return self.cells.slice(i * self.shape[1], self.shape[1]).to_pylist()

    def take(self, rows: Ints, columns: Sequence[int]) -> pa.Array:
        return self.cells.take((rows[:, None] * self.shape[1] + np.array(columns)).ravel())

    def column(self, rows: Ints, j: int) -> list[str]:
        return self.take(rows, [j]).to_pylist()

    def transposed(self) -> "Grid":
        n_rows, width = self.shape
        order = np.arange(n_rows * width).reshape(self.shape).T.ravel()
        return replace(self, cells=self.cells.take(order), lengths=np.full(width, n_rows))

    @cached_property
    def filled(self) -> Mask:
        return pc.binary_length(self.cells).to_numpy().reshape(self.shape) > 0

    @cached_property
    def numbers(self) -> Mask:
        return matches(self.cells, NUMBER).reshape(self.shape)

    @cached_property
    def dates(self) -> Mask:
        """Dates that cannot be taken for numbers."""
        rest = self.filled & ~self.numbers
        found = self._among(rest, DATE)
        worded = self._among(self._among(rest & ~found, r".*\d.*"), f"{WORDED_DAY}|{WORDED_MONTH}")
        if worded.any():
            found[worded] = _name_a_month(self.cells.filter(worded.ravel()))
        return found

    @cached_property
    def words(self) -> Mask:
        rest = self.filled & ~self.numbers & ~self.dates
        return rest & ~self._among(rest, MISSING)

    def _among(self, candidates: Mask, pattern: str) -> Mask:
        found = np.zeros(self.shape, dtype=bool)
        found[candidates] = matches(self.cells.filter(candidates.ravel()), pattern)
        return found


def _name_a_month(cells: pa.Array) -> Mask:
    shapes = pc.replace_substring_regex(cells, r"\d+", " ").dictionary_encode()
    words = [words_in(shape) for shape in shapes.dictionary.to_pylist()]
    # "Asset 10" and "Asset 11" are no reason to load every language.
    foreign = len({tuple(each) for each in words if each}) > 1 or bool(
        matches(cells[:1], WORDED_DAY)[0]
    )
    named = [
        any(is_month(word, foreign=False) for word in each)
        or (foreign and any(map(is_month, each)))
        for each in words
    ]
    return np.array(named)[shapes.indices.to_numpy()]


def grid_of(rows: Iterable[Sequence[str]], name: str = "", separator: str | None = None) -> Grid:
    """Pack rows as they arrive: as Python strings, a large file would take ten times its size."""
    chunks, pending, counts, width = [], list[str](), [], 0
    for row in rows:
        pending += row
        counts.append(len(row))
        width = max(width, len(row))
        if len(pending) > _CHUNK:
            check_cells(len(counts), width)
            chunks.append(tidy(pa.array(pending, pa.large_string())))
            pending = []
    check_cells(len(counts), width)
    chunks.append(tidy(pa.array([*pending, ""], pa.large_string())))
    cells, lengths = pa.concat_arrays(chunks), np.array(counts, dtype=np.int64)
    padding = len(cells) - 1
    if (lengths == width).all():
        return Grid(cells.slice(0, padding), lengths, name, separator)
    source = np.full((len(lengths), width), padding)
    source[np.arange(width) < lengths[:, None]] = np.arange(padding)
    return Grid(cells.take(source.ravel()), lengths, name, separator)


def tidy(cells: pa.Array) -> pa.Array:
    """Trim, and spell full-width digits, typographic minus signs and odd spaces the plain way."""
    unusual = pc.invert(pc.ascii_is_printable(cells))
    plain = [
        " ".join(unicodedata.normalize("NFKC", cell).translate(_LOOKALIKES).split())
        for cell in cells.filter(unusual).to_pylist()
    ]
    cells = pc.replace_with_mask(cells, unusual, pa.array(plain, cells.type))
    return pc.ascii_trim_whitespace(cells)
