"""Array types, errors, rounding and phrases that every topic of the engine uses."""

from .arguments import (
    UnitsWarning,
    is_number,
    require_number,
    require_type,
    warn_of_units,
    whole_number,
    wrong_type,
)
from .arrays import Flags, Floats, Ints, frozen, submatrix
from .errors import (
    Change,
    CovarianceError,
    EngineError,
    InfeasibleError,
    Remark,
    Remedy,
    Wanted,
    uncapitalised,
)
from .frozen_map import NO_FIGURES, FrozenMap
from .rounding import round_outward, round_within, significant
from .sharpe_ratio import sharpe_with_influence, standard_error
from .wording import some_names

__all__ = [
    "NO_FIGURES",
    "Change",
    "CovarianceError",
    "EngineError",
    "Flags",
    "Floats",
    "FrozenMap",
    "InfeasibleError",
    "Ints",
    "Remark",
    "Remedy",
    "UnitsWarning",
    "Wanted",
    "frozen",
    "is_number",
    "require_number",
    "require_type",
    "round_outward",
    "round_within",
    "sharpe_with_influence",
    "significant",
    "some_names",
    "standard_error",
    "submatrix",
    "uncapitalised",
    "warn_of_units",
    "whole_number",
    "wrong_type",
]
