"""Making a row of the comparison the user's own settings."""

from dataclasses import replace

from sparse_frontier.study.options import Choices, MandateOptions

_LIMITS = (*MandateOptions.declared(), "long_only", "always", "never")


def drops_limits(own: Choices, recipe: Choices) -> bool:
    """Whether the recipe lacks a limit that the user has set, or has another in its place."""
    untouched = Choices()
    if own.asset_limits and recipe.ignore_asset_limits:
        return True
    return any(
        getattr(own, name) not in (getattr(untouched, name), getattr(recipe, name))
        for name in _LIMITS
    )


def under_own_limits(own: Choices, recipe: Choices) -> Choices:
    """The recipe, with the user's mandate and restrictions in place of its own."""
    return replace(recipe, **{name: getattr(own, name) for name in _LIMITS})
