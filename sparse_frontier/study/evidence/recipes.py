"""The recipes that a comparison starts with, and those that a user adds to it."""

from dataclasses import replace
from typing import Any
from urllib.parse import parse_qs, urlencode

from sparse_frontier.engine import EngineError
from sparse_frontier.study.options import (
    ACCOUNT_OPTIONS,
    BacktestOptions,
    Choices,
    ComparisonOptions,
    MandateOptions,
    SavedRecipe,
)
from sparse_frontier.study.sharing.link import read_link, write_parameters

OWN = "Your settings"
MOST_SAVED = 12
# These describe the data, the account or the test, and are the same for every recipe.
_COMMON = (
    "risk_free",
    "units",
    *BacktestOptions.declared(),
    *ComparisonOptions.declared(),
    *ACCOUNT_OPTIONS,
    "only",
)
_COVARIANCES = {
    "Sample covariance": "sample",
    "Factor covariance": "factor",
    "Ledoit–Wolf covariance": "ledoit-wolf",
    "Exponential covariance": "exponential",
}
# Programs know these standard recipes by another name, which JSON and links keep.
_KEYS = {
    "Ellipsoid set": "Distrust the whole",
    "Diagonal set": "Distrust each asset",
    "Box set": "Distrust all at once",
    "Long only, diagonal set": "Long only, distrust each",
    "Exponential covariance": "Recent rows weigh more",
    "Min risk": "Least risk",
    "Max diversification": "Most diversified",
}


def key_of(standard_name: str) -> str:
    """The name of a standard recipe in JSON and in links."""
    return _KEYS.get(standard_name, standard_name)


def on_the_same_terms(recipe: Choices, own: Choices) -> Choices:
    return replace(recipe, **{name: getattr(own, name) for name in _COMMON})


def standard_recipes(own: Choices, size: int | None) -> dict[str, Choices]:
    """Each changes one idea of the user's, keeps their mandate, and holds `size` assets."""
    at_size = replace(
        own, max_assets=size, beta=0.0, min_assets=min(own.min_assets, size or own.min_assets)
    )
    base = replace(at_size, view=(), mean="sample" if own.mean == "given" else own.mean)
    changes = _changes_for_risk(base) if own.least_risk else _changes_for_return(base)
    recipes, seen = {}, {at_size}
    for name, change in changes.items():
        if change.get("long_only") and (base.min_cash or 0) >= 100:
            continue  # a market-neutral portfolio needs its short sales
        if (recipe := replace(base, **change)) not in seen:
            seen.add(recipe)
            recipes[name] = recipe
    return recipes


def _changes_for_risk(base: Choices) -> dict[str, dict[str, Any]]:
    """With no target, neither the means nor γ change a portfolio."""
    covariances = {name: {"covariance": method} for name, method in _COVARIANCES.items()}
    return {"Long only": {"long_only": True}} | covariances


def _changes_for_return(base: Choices) -> dict[str, dict[str, Any]]:
    def shape(name: str) -> dict[str, Any]:
        return (
            {} if name == base.uncertainty else {"uncertainty": name, "gamma": None, **new_target}
        )

    def means(name: str) -> dict[str, Any]:
        """Other means have another scale. In the paper's shape, γ would only send them to cash."""
        gamma = 0.0 if base.uncertainty == "covariance" else None
        return {} if name == base.mean else {"mean": name, "gamma": gamma, **new_target}

    limited = MandateOptions.of(base) != MandateOptions()
    new_target = {"target": None} if limited else {}
    invested = {"fully_invested": True} if base.min_cash is base.max_cash is None else {}
    changes = {
        "Sample means": means("sample"),
        "Ellipsoid set": shape("covariance"),
        "Diagonal set": shape("diagonal"),
        "Box set": shape("box"),
        "Long only": {"long_only": True},
        "Long only, diagonal set": {"long_only": True, **shape("diagonal")},
        "Shrunk means": means("shrunk"),
        "Implied means": means("implied"),
        "Factor covariance": {"covariance": "factor"},
        "Min risk": {
            "least_risk": True,
            "max_sharpe": False,
            "long_only": base.long_only or not limited,
            **invested,
        },
        "Max diversification": {
            **means("equal-sharpe"),
            "long_only": base.long_only or not limited,
            "uncertainty": "covariance",
            "gamma": 0.0,
        },
    }
    if base.benchmark:
        del changes["Implied means"]
    must_invest = bool(invested) or (base.max_cash is not None and base.max_cash < 100)
    if not must_invest:
        del changes["Min risk"]  # it would be all cash
    return changes


def saved_recipes(own: Choices) -> dict[str, Choices]:
    read = {each.name: read_link(parse_qs(each.query)).choices for each in own.recipes}
    return {name: on_the_same_terms(recipe, own) for name, recipe in read.items()}


def with_recipe(own: Choices, name: str, recipe: Choices) -> Choices:
    """`own`, with one more row to compare. A name that is taken gets a number."""
    if len(own.recipes) >= MOST_SAVED:
        raise EngineError(
            f"A comparison keeps up to {MOST_SAVED} of your strategies. Remove one first."
        )
    query = urlencode(write_parameters(on_the_same_terms(recipe, Choices())), doseq=True)
    name = unused_name(name, [OWN, *(each.name for each in own.recipes)])
    return replace(own, recipes=(*own.recipes, SavedRecipe(name, query)))


def unused_name(wanted: str, taken: list[str]) -> str:
    wanted = " ".join(wanted.split())[:40] or "Mine"
    names = (f"{wanted} {n}" if n > 1 else wanted for n in range(1, len(taken) + 2))
    return next(name for name in names if name not in taken)


def without_recipe(own: Choices, name: str) -> Choices:
    """`name` is that of a saved recipe, or the key of a standard one."""
    if any(each.name == name for each in own.recipes):
        return replace(own, recipes=tuple(each for each in own.recipes if each.name != name))
    return replace(own, hidden_recipes=(*own.hidden_recipes, name))
