"""The kinds of value that an option can have, and how each is read and written as text."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

LARGEST_FIGURE = 1e12
MOST_HOLDINGS = 100_000


class Kind(ABC):
    """A value is a list of texts in a link, since a parameter can be repeated."""

    many: ClassVar[bool] = False  # the value is a tuple, with a text for each entry

    @abstractmethod
    def parse(self, text: str) -> Any:
        """One value or entry. A `ValueError` says what was expected, such as "a number"."""

    def from_flag(self, text: str) -> Any:
        """As `parse`, but it may leave limits to the engine, whose messages say more."""
        return self.parse(text)

    def read(self, texts: Sequence[str]) -> Any:
        distinct = list(dict.fromkeys(texts))
        if self.many:
            return tuple(self.parse(text) for text in distinct if text)
        return self.parse(", ".join(distinct))  # two different values are no value

    def write(self, value: Any) -> list[str]:
        return as_texts(value)

    def saved(self, value: Any) -> Any:
        """The value as a scenario holds it, which `restored` undoes."""
        return value

    def restored(self, saved: Any) -> Any:
        if self.many and not isinstance(saved, list):
            raise ValueError("a list")
        return self.read(as_texts(saved))


@dataclass(frozen=True)
class Figure(Kind):
    least: float = 0.0
    most: float = LARGEST_FIGURE

    def parse(self, text: str) -> float:
        try:
            if self.least <= float(text) <= self.most:
                return float(text)
        except ValueError:
            pass
        raise ValueError(f"a number from {self.least:g} to {self.most:g}")

    def from_flag(self, text: str) -> float:
        try:
            return float(text)
        except ValueError:
            raise ValueError("a number") from None


class Figures(Figure):
    """A flag takes them all at once, with commas between."""

    many = True


@dataclass(frozen=True)
class Whole(Kind):
    least: int
    most: int = MOST_HOLDINGS

    def parse(self, text: str) -> int:
        if text.isdecimal() and len(text) < 10 and self.least <= int(text) <= self.most:
            return int(text)
        raise ValueError(f"a whole number from {self.least} to {self.most}")

    def from_flag(self, text: str) -> int:
        try:
            return int(text)
        except ValueError:
            raise ValueError("a whole number") from None


@dataclass(frozen=True)
class OneOf(Kind):
    choices: tuple[str, ...]

    def parse(self, text: str) -> str:
        if text.lower() in self.choices:
            return text.lower()
        raise ValueError(" or ".join(self.choices))


class Switch(Kind):
    def parse(self, text: str) -> bool:
        if text.lower() not in ("true", "false", "1", "0"):
            raise ValueError("true or false")
        return text.lower() in ("true", "1")


class Name(Kind):
    """The name of an asset."""

    def parse(self, text: str) -> str:
        return text


class Names(Name):
    many = True


def as_texts(value: object) -> list[str]:
    if isinstance(value, list | tuple):
        return [text for item in value for text in as_texts(item)[:1]]
    if isinstance(value, bool):
        return [str(value).lower()]
    return [repr(float(value)).removesuffix(".0") if isinstance(value, float) else str(value)]
