"""Which size of a Sharpe path wins at a setting, and which sizes still could."""

import numpy as np

from .arrays import Floats
from .errors import InfeasibleError
from .models import Setting
from .path import SharpePath

# Objectives this close, relative to their terms, differ by rounding alone.
TIE = 1e-13
# The same for two Sharpe ratios, which may come from different factorisations.
SAME_SHARPE = 1e-11


def allowed_sizes(path: SharpePath, setting: Setting) -> range:
    least = max(path.min_size, setting.min_assets)
    most = min(path.max_size, setting.max_assets or path.max_size)
    if path.min_size > most:
        raise InfeasibleError(
            f"{path.min_size} assets are always held, but at most {most} holdings are allowed. "
            "Raise the cap or pin fewer assets."
        )
    if least > most:
        raise InfeasibleError(
            f"At least {least} holdings are required, but only {path.max_size} assets may be "
            "held. Lower the least number of holdings."
        )
    return range(least, most + 1)


def objectives(sharpe: Floats, sizes: range, setting: Setting) -> Floats:
    """f(h_k) + β k for each k in `sizes`."""
    k = np.array(sizes)
    return setting.model.value(sharpe[k]) + setting.beta * k


def best_size(path: SharpePath, setting: Setting) -> tuple[int, float]:
    """The winning size and its objective. A tie goes to the smaller size."""
    sizes = allowed_sizes(path, setting)
    values = objectives(path.sharpe, sizes, setting)
    best = int(np.argmin(values))
    slack = TIE * (abs(values[best]) + setting.beta * sizes[best])
    first = int(np.argmax(values <= values[best] + slack))
    return sizes[first], float(values[first])


def sharpe_to_win(path: SharpePath, setting: Setting) -> Floats:
    """For every k, the Sharpe ratio that a support must exceed to beat the best portfolio found.

    The setting is proven once no size has a bound above this.
    """
    size, objective = best_size(path, setting)
    k = np.array(allowed_sizes(path, setting))
    needed = np.full(path.max_size + 1, np.inf)
    needed[k] = np.maximum(setting.model.sharpe_for(objective - setting.beta * k), path.sharpe[k])
    if path.sharpe[size] > setting.model.gamma:
        needed[size] = path.sharpe[size]
    return needed * (1 + SAME_SHARPE)


def is_decided(path: SharpePath, setting: Setting) -> bool:
    """Whether no further search could change the answer, be it a portfolio or infeasibility."""
    return bool((path.sharpe_bound <= sharpe_to_win(path, setting)).all())
