"""Files, Yahoo Finance and samples in; one clean table of returns out."""

if __name__ == "data":  # in a clone
    from sparse_frontier.short_names import allow_short_name

    allow_short_name(__name__)

from .common import DataError, ReturnsTable
from .sources import load_files, load_sample, simulate_market

__all__ = ["DataError", "ReturnsTable", "load_files", "load_sample", "simulate_market"]
