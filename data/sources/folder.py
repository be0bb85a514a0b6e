"""Ready datasets: the files in a folder that whoever runs the server has named."""

import os
from pathlib import Path

from ..common import DataError
from ..reading import is_data_file

FOLDER_SETTING = "SPARSE_FRONTIER_DATA"


def ready_datasets() -> dict[str, list[Path]]:
    """The files of each dataset. A subfolder is one dataset, its files joined on date."""
    if not (setting := os.environ.get(FOLDER_SETTING)):
        return {}
    try:
        entries = sorted(Path(setting).expanduser().iterdir())
        found = {entry.name: _data_files(entry) for entry in entries if entry.name[0] != "."}
    except OSError as error:
        raise DataError(
            f"The folder of ready datasets cannot be read ({error.strerror}). "
            f"Whoever runs this server should check {FOLDER_SETTING}."
        ) from error
    return {name: files for name, files in found.items() if files}


def _data_files(entry: Path) -> list[Path]:
    paths = sorted(entry.iterdir()) if entry.is_dir() else [entry]
    return [path for path in paths if path.is_file() and is_data_file(path.name)]
