"""Files as bytes, and the archives that they come in."""

import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from ...common import MAX_ASSETS, DataError, LimitError, check_bytes

SUFFIXES = ("csv", "tsv", "txt", "xlsx", "xlsm", "xlsb", "xls", "ods", "parquet", "gz", "zip")
ZIP_MAGIC = b"PK\x03\x04"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_MAX_NESTING = 3
# RuntimeError is how zipfile refuses a password or an unknown compression.
_DAMAGE = (
    OSError,
    EOFError,
    RuntimeError,
    ValueError,
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
)


@dataclass(frozen=True)
class File:
    name: str
    content: bytes
    archived: bool = False
    from_frame: bool = False
    """Made in memory from a DataFrame, so its format means nothing to the user."""

    @property
    def stem(self) -> str:
        """The name without its file types: ASML.AS for ASML.AS.csv.gz."""
        stem = self.name
        while "." in stem[1:] and stem.rpartition(".")[2].lower() in SUFFIXES:
            stem = stem.rpartition(".")[0]
        return stem


def open_files(paths: Sequence[str | Path]) -> list[File]:
    try:
        check_bytes(sum(Path(path).stat().st_size for path in paths))
        return [File(Path(path).name, Path(path).read_bytes()) for path in paths]
    except OSError as error:
        raise DataError(
            f"Cannot open {error.filename}: {error.strerror}. Give the path of a readable file."
        ) from error


def is_data_file(name: str) -> bool:
    """False for other types, and for the hidden and lock files of macOS and Excel."""
    return not name.startswith((".", "~$")) and name.rpartition(".")[2].lower() in SUFFIXES


def unpack(files: Sequence[File]) -> list[File]:
    """Replace archives by what they hold. One limit on size covers all the files together."""
    unpacker = _Unpacker()
    return [member for file in files for member in unpacker.members(file, 0)]


class _Unpacker:
    def __init__(self) -> None:
        self.n_bytes = 0
        self.n_files = 0

    def members(self, file: File, depth: int) -> list[File]:
        if depth > _MAX_NESTING:
            raise DataError(f"{file.name} is packed too many times over. Unpack it first.")
        try:
            if file.content.startswith(b"\x1f\x8b"):
                return self.members(self._gunzip(file), depth + 1)
            if file.content.startswith(ZIP_MAGIC):
                return list(self._unzip(file, depth))
        except DataError:
            raise
        except _DAMAGE as error:
            raise DataError(
                f"{file.name}: The archive is damaged, cut short or locked with a password. "
                "Save or download it again."
            ) from error
        self._count(len(file.content))
        return [file]

    def _count(self, n_bytes: int) -> None:
        self.n_bytes += n_bytes
        self.n_files += 1
        check_bytes(self.n_bytes)
        if self.n_files > MAX_ASSETS:
            raise LimitError(f"The limit is {MAX_ASSETS:,} files. Keep fewer.")

    def _gunzip(self, file: File) -> File:
        # The size that a gzip file declares cannot be trusted, so measure it, keeping nothing.
        with gzip.open(io.BytesIO(file.content)) as stream:
            while stream.read(2**22):
                check_bytes(self.n_bytes + stream.tell())
        return File(file.name, gzip.decompress(file.content), file.archived)

    def _unzip(self, file: File, depth: int) -> Iterator[File]:
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
            size = sum(entry.file_size for entry in archive.infolist())
            if _WORKBOOK_PARTS & set(archive.namelist()):
                self._count(size)
                yield file
                return
            check_bytes(self.n_bytes + size)
            entries = [
                e for e in archive.infolist() if is_data_file(PurePosixPath(e.filename).name)
            ]
            if not entries:
                raise DataError(f"{file.name} holds no CSV, Excel or Parquet file. Add one.")
            for entry in entries:
                with archive.open(entry) as stream:
                    content = stream.read(entry.file_size)
                member = File(PurePosixPath(entry.filename).name, content, archived=True)
                yield from self.members(member, depth + 1)
