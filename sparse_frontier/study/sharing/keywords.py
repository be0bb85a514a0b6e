"""Choices as the keywords of a `Study`, and keywords as a user types them: in Python or a shell."""

import datetime as dt
import shlex
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any

from sparse_frontier.study.options import Choices, Figures, Options
from sparse_frontier.study.options.choices import SUGGESTED
from sparse_frontier.study.options.kinds import as_texts

Keywords = dict[str, Any]
AUTOMATIC = "auto"  # a figure that follows the data, as an untouched one does on the dashboard


def keyword_names(options: type[Options]) -> dict[str, str]:
    """The keyword of each option that has one, by the name of its field."""
    return {
        name: (option.flag or name).replace("-", "_")
        for name, option in options.declared().items()
        if option.flag is not None
    }


def keywords_of(choices: Choices, years: float = 1.0) -> Keywords:
    """The keywords that give `choices`, which are per year, in a unit of time `years` long.

    Defaults are left out, and so is the asset table, which no keyword can spell.
    """
    shown = choices.rescaled(years)
    found: Keywords = {}
    for name, keyword in keyword_names(Choices).items():
        value = getattr(shown, name)
        if name == "asset_table" or (name in ("risk_budget", "target") and name != choices.goal):
            continue
        if name in SUGGESTED and value is None:
            found[keyword] = AUTOMATIC
        elif value != (0.0 if name in ("gamma", "beta") else getattr(Choices, name)):
            found[keyword] = _plain(name, value)
    return found


def _plain(name: str, value: Any) -> Any:
    """Numbers, texts and lists of them, without the noise of a change of units."""
    kind = Choices.declared()[name].kind
    if isinstance(kind, Figures):
        return [_tidy(each) for each in value]
    if kind.many:
        return kind.write(value)
    return _tidy(value) if isinstance(value, float) else value


def _tidy(figure: float) -> float | int:
    rounded = float(f"{figure:.13g}")
    return int(rounded) if rounded.is_integer() else rounded


class Spelling(ABC):
    """How a message names options, so that its advice can be pasted."""

    @abstractmethod
    def name(self, keyword: str) -> str:
        """The option alone."""

    @abstractmethod
    def given(self, keyword: str, value: Any) -> str:
        """The option with its value."""

    @abstractmethod
    def wanted(self, keyword: str, placeholder: str) -> str:
        """The option with a value that only the user knows."""

    @abstractmethod
    def changes(self, keywords: Mapping[str, Any]) -> str:
        """Several options at once. A value of None puts one back to its default."""


class InPython(Spelling):
    def name(self, keyword: str) -> str:
        return f"`{keyword}`"

    def given(self, keyword: str, value: Any) -> str:
        return f"{keyword}={value.isoformat() if isinstance(value, dt.date) else value!r}"

    def wanted(self, keyword: str, placeholder: str) -> str:
        return f"{keyword}={placeholder!r}"

    def changes(self, keywords: Mapping[str, Any]) -> str:
        return ", ".join(self.given(keyword, value) for keyword, value in keywords.items())


class AsFlags(Spelling):
    def __init__(self, with_scenario: bool = False) -> None:
        self._with_scenario = with_scenario

    def name(self, keyword: str) -> str:
        return f"--{keyword.replace('_', '-')}"

    def given(self, keyword: str, value: Any) -> str:
        flag = self.name(keyword)
        if value is True:
            return flag
        texts = as_texts(value)
        if keyword in ("betas", "gammas"):
            texts = [",".join(texts)]
        # After a space, a value that starts with a minus could pass for another flag.
        return " ".join(
            f"{flag}{'=' if text.startswith('-') else ' '}{shlex.quote(text)}" for text in texts
        )

    def wanted(self, keyword: str, placeholder: str) -> str:
        return f"{self.name(keyword)} {placeholder}"

    def changes(self, keywords: Mapping[str, Any]) -> str:
        added = [self.given(name, value) for name, value in keywords.items() if value is not None]
        removed = [name for name, value in keywords.items() if value is None]
        if self._with_scenario:
            return " ".join([*added, *(f"--without {x.replace('_', '-')}" for x in removed)])
        parts = [" ".join(added)] if added else []
        if removed:
            parts.append(f"without {' '.join(map(self.name, removed))}")
        return ", ".join(parts)
