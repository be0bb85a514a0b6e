"""The engine as a skfolio optimiser. Importing skfolio takes seconds, so nothing imports this."""

from .estimator import SparseMeanRisk

__all__ = ["SparseMeanRisk"]
