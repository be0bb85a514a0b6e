"""Which size of a path wins at a setting."""

import numpy as np

from ..common import Floats, InfeasibleError, Remedy, round_outward, significant
from ..market import Market
from .constraints import Constraints
from .models import LeastRisk, Setting
from .path import SizePath
from .uncertainty import gamma_limits

# Objectives this close, relative to their terms, differ by rounding alone.
TIE = 1e-13


def allowed_sizes(path: SizePath, setting: Setting) -> range:
    least = max(path.min_size, setting.min_assets)
    most = min(path.max_size, setting.max_assets or path.max_size)
    if path.min_size > most:
        raise InfeasibleError(
            f"{path.min_size} assets are always held, but at most {most} holdings are allowed.",
            remedies=(
                Remedy.of(f"Raise the cap to {path.min_size}", max_assets=path.min_size),
                Remedy.of("Pin no assets", always=None),
            ),
        )
    if least > most:
        raise InfeasibleError(
            f"At least {least} holdings are required, but only {path.max_size} assets may be held.",
            remedies=(require_fewer(path.max_size),),
        )
    return range(least, most + 1)


def with_beta(values: Floats, sizes: range, setting: Setting) -> Floats:
    """f_k + β k for each k in `sizes`, from the f_k of every size."""
    k = np.array(sizes)
    return values[k] + setting.beta * k


def best_size(path: SizePath, setting: Setting) -> tuple[int, float]:
    """The winning size and its objective. A tie goes to the smaller size."""
    sizes = allowed_sizes(path, setting)
    values = with_beta(path.values(setting.model), sizes, setting)
    best = int(np.argmin(values))
    slack = TIE * (abs(values[best]) + setting.beta * sizes[best])
    first = int(np.argmax(values <= values[best] + slack))
    return sizes[first], float(values[first])


def too_few_holdings(held: int, least: int) -> InfeasibleError:
    return InfeasibleError(
        f"Assets beyond the best {held} add nothing, so requiring {least} has no optimum: the "
        "extra weights would shrink to zero.",
        remedies=(require_fewer(held),),
    )


def require_fewer(count: int) -> Remedy:
    return Remedy.of(f"Lower min holdings to {count}", min_assets=count)


def lower_gamma(limit: float) -> Remedy:
    """To half of `limit`, since just below it a target takes enormous leverage."""
    gamma = significant(limit / 2)
    return Remedy.of(f"Lower γ (gamma) to {gamma:g}", gamma=gamma)


def too_much_distrust(
    market: Market, constraints: Constraints, setting: Setting
) -> InfeasibleError | None:
    """Where γ alone keeps every portfolio from beating cash, and that needs no search to tell."""
    model = setting.model
    if model.uncertainty == "covariance" or isinstance(model, LeastRisk):
        return None
    limits = gamma_limits(market, constraints, model.uncertainty)
    size = min(setting.max_assets or len(limits), len(limits) - 1)
    if not 0 < (limit := float(limits[size])) <= model.gamma:
        return None
    return InfeasibleError(
        f"At γ (gamma) = {model.gamma:g} nothing beats cash in the worst case. With "
        f"{model.uncertainty} uncertainty and up to {size} holdings, γ must stay below "
        f"{round_outward(limit, up=False, digits=4):g}.",
        gamma_limit=limit,
        remedies=(lower_gamma(limit),),
    )
