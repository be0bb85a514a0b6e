"""Held-out evidence: how portfolios do on rows that they were not fitted to."""

from .evidence import Evidence, SizeEvidence, weigh_evidence
from .folds import N_RUNS, Fold, Procedure, cut_into_runs
from .held_out import hold_out, typical_exposure
from .overlap import NO_OVERLAP, Overlap
from .search import Fit, FoldSearch, Pace, of_size, search_fold
from .steps import Steps, Stepwise, finish, take_steps

__all__ = [
    "NO_OVERLAP",
    "N_RUNS",
    "Evidence",
    "Fit",
    "Fold",
    "FoldSearch",
    "Overlap",
    "Pace",
    "Procedure",
    "SizeEvidence",
    "Steps",
    "Stepwise",
    "cut_into_runs",
    "finish",
    "hold_out",
    "of_size",
    "search_fold",
    "take_steps",
    "typical_exposure",
    "weigh_evidence",
]
