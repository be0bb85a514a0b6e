"""Held-out evidence: how portfolios do on rows that they were not fitted to."""

from .evidence import Evidence, SizeEvidence, weigh_evidence
from .folds import N_RUNS, Procedure
from .search import Fit, FoldSearch, of_size

__all__ = [
    "N_RUNS",
    "Evidence",
    "Fit",
    "FoldSearch",
    "Procedure",
    "SizeEvidence",
    "of_size",
    "weigh_evidence",
]
