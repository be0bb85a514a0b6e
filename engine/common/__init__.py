"""Array types, errors, rounding and phrases that every topic of the engine uses."""

from .arrays import Flags, Floats, Ints, frozen, submatrix
from .errors import CovarianceError, EngineError, InfeasibleError
from .frozen_map import FrozenMap
from .rounding import round_outward, round_within, significant
from .sharpe_ratio import sharpe_with_influence, standard_error
from .wording import some_names

__all__ = [
    "CovarianceError",
    "EngineError",
    "Flags",
    "Floats",
    "FrozenMap",
    "InfeasibleError",
    "Ints",
    "frozen",
    "round_outward",
    "round_within",
    "sharpe_with_influence",
    "significant",
    "some_names",
    "standard_error",
    "submatrix",
]
