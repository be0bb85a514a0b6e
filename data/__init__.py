"""Files, Yahoo Finance and samples in; one clean table of returns out."""

from .common import DataError, ReturnsTable
from .sources import load_files, load_sample, simulate_market

__all__ = ["DataError", "ReturnsTable", "load_files", "load_sample", "simulate_market"]
