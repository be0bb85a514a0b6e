"""From the bytes of files to a panel: unpack, split into cells, find the table, read it."""

from .asset_table import read_asset_table
from .files import SUFFIXES, File, is_data_file, open_files
from .read import read_files

__all__ = ["SUFFIXES", "File", "is_data_file", "open_files", "read_asset_table", "read_files"]
