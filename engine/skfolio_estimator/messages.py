"""The engine's account of an impossible problem, in skfolio's names and units."""

from skfolio.exceptions import ConvexOptimizationError

from ..common import Change, InfeasibleError, round_outward
from ..problem import MaxSharpe
from .assets import Parameters
from .goals import PERCENT, Goal

# The parameter behind each of the engine's options whose value is a weight in percent.
_WEIGHTS = {"min_weight": "threshold_long", "max_weight": "max_weights"}
# And those behind the options for which no one value can be given.
_LOOSER = {
    "fully_invested": "budget",
    "min_cash": "budget",
    "max_cash": "budget",
    "long_only": "min_weights",
    "min_weights": "threshold_long",
    "max_gross": "max_long or max_short",
    "max_turnover": "max_total_turnover",
    "lower_bounds": "min_weights",
    "upper_bounds": "max_weights",
}


def no_portfolio(error: InfeasibleError, parameters: Parameters, goal: Goal) -> Exception:
    """What `MeanRisk` raises when it has no weights, with the changes that would give some."""
    what = "keeps to all these limits"
    if isinstance(goal.setting.model, MaxSharpe):
        what += " and has a highest Sharpe ratio above zero"
    if error.proven:
        cause = f"It is proven that no portfolio {what}."
    else:
        cause = (
            f"No portfolio that {what} was found, and none is ruled out. Raise time_limit, or "
            "loosen a limit."
        )
    remedies = []
    for remedy in error.remedies:
        steps = [_step(change, parameters, goal) for change in remedy.changes]
        if any(steps):
            remedies.append(" and ".join(step for step in steps if step))
    advice = f" Try {'; or '.join(dict.fromkeys(remedies))}." if remedies else ""
    return ConvexOptimizationError(cause + advice)


def _step(change: Change, parameters: Parameters, goal: Goal) -> str | None:
    """The change as a keyword argument, or failing that as the parameter to loosen."""
    option, value = change.option, change.value
    if change.subject:
        return f"a looser {change.subject}"
    if option == "least_risk":
        return "objective_function=MINIMIZE_RISK"
    if option == "target" and value is None:
        return "min_return=None"
    if option == "long_only" and value:
        return "min_weights=0"
    if option == "max_gross" and parameters["max_long"] is None and parameters["max_short"] is None:
        return "a max_short"
    if option in _LOOSER:
        by_step = option.endswith("bounds") and parameters["max_turnover"] is not None
        return f"a looser {_LOOSER[option]}" + (" or max_turnover" if by_step else "")
    if option == "max_assets":
        return f"cardinality={value}"
    if not isinstance(value, int | float):
        return f"{_WEIGHTS[option]}=None" if option in _WEIGHTS else None
    if option in _WEIGHTS:
        return _weight_step(_WEIGHTS[option], value / PERCENT, parameters)
    if option == "target":
        return f"min_return={round_outward(value / PERCENT - goal.sunk_cost, up=False):g}"
    if option == "risk_budget":
        limits = {"max_standard_deviation": value / PERCENT, "max_variance": (value / PERCENT) ** 2}
        given = [name for name in limits if parameters[name] is not None]
        return " and ".join(f"{n}={round_outward(limits[n], up=True):g}" for n in given)
    return f"gamma={value:g}" if option == "gamma" else None


def _weight_step(name: str, size: float, parameters: Parameters) -> str:
    """The engine's sizes hold for short positions too."""
    if name == "threshold_long" and parameters["threshold_short"] is not None:
        return f"threshold_long={size:g} and threshold_short={-size:g}"
    return f"{name}={size:g}"
