"""From the bytes of files to a panel: unpack, split into cells, find the table, read it."""

from .cells.files import SUFFIXES, File, is_data_file, open_files
from .holdings.columns import NO_COLUMN
from .holdings.headings import ROLES
from .holdings.layout import AssetLayout, AssetReading
from .holdings.read import asset_layout, read_asset_table
from .holdings.remarks import Doubt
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
