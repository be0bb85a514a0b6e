"""From the bytes of files to a panel: unpack, split into cells, find the table, read it."""

from .asset_columns import NO_COLUMN
from .asset_doubts import Doubt
from .asset_headings import ROLES
from .asset_layout import AssetLayout, AssetReading
from .asset_table import asset_layout, read_asset_table
from .files import SUFFIXES, File, is_data_file, open_files
from .read import read_files

__all__ = [
    "NO_COLUMN",
    "ROLES",
    "SUFFIXES",
    "AssetLayout",
    "AssetReading",
    "Doubt",
    "File",
    "asset_layout",
    "is_data_file",
    "open_files",
    "read_asset_table",
    "read_files",
]
