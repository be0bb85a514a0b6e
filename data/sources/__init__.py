"""Where returns come from: files, the sample, the simulator and Yahoo Finance."""

from .folder import ready_datasets
from .load import load_files, load_sample
from .sample import SAMPLE_START, sample_panel
from .sectors import known_sectors
from .simulate import simulate_market
from .tickers import INDICES, index_members, parse_tickers
from .yahoo import download, download_index

__all__ = [
    "INDICES",
    "SAMPLE_START",
    "download",
    "download_index",
    "index_members",
    "known_sectors",
    "load_files",
    "load_sample",
    "parse_tickers",
    "ready_datasets",
    "sample_panel",
    "simulate_market",
]
