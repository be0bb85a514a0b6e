"""The rows that a user has added to the comparison of recipes, or taken off it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from .declaration import Options, Scaling, option
from .kinds import Kind, Names

_SEPARATOR = "?"


class SavedRecipe(NamedTuple):
    name: str
    query: str  # its settings, as a link has them


class SavedRecipes(Kind):
    many = True

    def parse(self, text: str) -> SavedRecipe:
        name, _, query = text.rpartition(_SEPARATOR)
        if not name.strip():
            raise ValueError("NAME?SETTINGS, as the Compare page writes it")
        return SavedRecipe(name, query)

    def write(self, value: tuple[SavedRecipe, ...]) -> list[str]:
        return [_SEPARATOR.join(each) for each in value]

    def saved(self, value: tuple[SavedRecipe, ...]) -> Any:
        return self.write(value)


@dataclass(frozen=True, kw_only=True)
class ComparisonOptions(Options):
    recipes: tuple[SavedRecipe, ...] = option(
        (), SavedRecipes(), Scaling.NONE, "the user's own strategies on the Compare page", flag=None
    )
    hidden_recipes: tuple[str, ...] = option(
        (), Names(), Scaling.NONE, "the standard ones that were taken off it", flag=None
    )
