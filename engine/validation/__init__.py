"""Held-out evidence: how portfolios do on rows that they were not fitted to."""

from .evidence import Evidence, SizeEvidence, earned, weigh_evidence
from .folds import N_RUNS, Fold, Procedure, cut_into_runs
from .search import Fit, FoldSearch, of_size

__all__ = [
    "N_RUNS",
    "Evidence",
    "Fit",
    "Fold",
    "FoldSearch",
    "Procedure",
    "SizeEvidence",
    "cut_into_runs",
    "earned",
    "of_size",
    "weigh_evidence",
]
