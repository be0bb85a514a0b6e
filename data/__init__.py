"""Files, Yahoo Finance and samples in; one clean table of returns out."""

from .errors import DataError
from .load import load_files, load_sample
from .simulate import simulate_market
from .table import ReturnsTable

__all__ = ["DataError", "ReturnsTable", "load_files", "load_sample", "simulate_market"]
