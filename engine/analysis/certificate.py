"""The proof of a setting, size by size."""

import numpy as np

from ..common import Floats, Ints
from ..problem import Setting, SizePath, allowed_sizes, with_beta


def objective_by_size(path: SizePath, setting: Setting) -> tuple[Ints, Floats, Floats]:
    """Each allowed size, the best objective found with it, and a bound that none goes below."""
    sizes = allowed_sizes(path, setting)
    found = with_beta(path.values(setting.model), sizes, setting)
    return np.array(sizes), found, with_beta(path.bounds(setting.model), sizes, setting)
