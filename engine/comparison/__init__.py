"""Whole recipes side by side, on the same rows, and how sure a choice of assets is. Per year."""

from ..validation import Stepwise, finish
from .contest import Contest, Difference, Record, Standing, hold_contest
from .random_picks import RandomPicks, random_picks, random_walks
from .stability import Resampling, Stability
from .trial import Outcome, Recipe, Trial

__all__ = [
    "Contest",
    "Difference",
    "Outcome",
    "RandomPicks",
    "Recipe",
    "Record",
    "Resampling",
    "Stability",
    "Standing",
    "Stepwise",
    "Trial",
    "finish",
    "hold_contest",
    "random_picks",
    "random_walks",
]
