"""Choices as URL parameters. A scenario file uses the same names, units and checks."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from typing import Any
from urllib.parse import urlencode, urlsplit

from engine.covariance import ESTIMATORS
from ui.choices import Choices

Parameters = Mapping[str, Sequence[str]]
LARGEST_FIGURE = 1e12
MOST_HOLDINGS = 100_000
_LISTS = ("always", "never")


def _figure(least: float) -> Callable[[str], float]:
    def read(text: str) -> float:
        try:
            if least <= float(text) <= LARGEST_FIGURE:
                return float(text)
        except ValueError:
            pass
        raise ValueError(f"a number from {least:g} to {LARGEST_FIGURE:g}")

    return read


def _whole(least: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if text.isdecimal() and len(text) < 10 and least <= int(text) <= MOST_HOLDINGS:
            return int(text)
        raise ValueError(f"a whole number from {least} to {MOST_HOLDINGS}")

    return read


def _one_of(*options: str) -> Callable[[str], str]:
    def read(text: str) -> str:
        if text.lower() in options:
            return text.lower()
        raise ValueError(" or ".join(options))

    return read


def _switch(text: str) -> bool:
    return _one_of("true", "false", "1", "0")(text) in ("true", "1")


_READERS: dict[str, Callable[[str], Any]] = {
    "model": _one_of("max-return", "min-risk"),
    "risk_budget": _figure(0),
    "target": _figure(-LARGEST_FIGURE),
    "gamma": _figure(0),
    "beta": _figure(0),
    "max_assets": _whole(1),
    "min_assets": _whole(0),
    "long_only": _switch,
    "screen": _switch,
    "risk_free": _figure(-LARGEST_FIGURE),
    "covariance": _one_of(*ESTIMATORS),
    "units": _one_of("year", "period"),
}


def read_parameters(parameters: Parameters) -> tuple[Choices, list[str]]:
    """The choices that can be read, and a message for each parameter that cannot."""
    values: dict[str, Any] = {}
    problems = []
    for name, texts in parameters.items():
        if name in _LISTS:
            values[name] = tuple(dict.fromkeys(text for text in texts if text))
        elif name not in _READERS:
            problems.append(f"There is no setting called “{name[:40]}”.")
        else:
            text = ", ".join(dict.fromkeys(texts))  # two different values are no value
            try:
                values[name] = _READERS[name](text)
            except ValueError as expected:
                problems.append(f"{name} must be {expected}, not “{text[:40]}”.")
    return Choices(**values), problems


def write_parameters(choices: Choices) -> dict[str, list[str]]:
    """Only what differs from a fresh start."""
    fresh = asdict(Choices())
    return {
        name: as_texts(value) for name, value in asdict(choices).items() if value != fresh[name]
    }


def as_texts(value: object) -> list[str]:
    if isinstance(value, list | tuple):
        return [str(item) for item in value]
    if isinstance(value, bool):
        return [str(value).lower()]
    return [repr(float(value)).removesuffix(".0") if isinstance(value, float) else str(value)]


def link(address: str, choices: Choices) -> str:
    parts = urlsplit(address)
    query = urlencode(write_parameters(choices), doseq=True)
    return parts._replace(path=parts.path or "/", query=query).geturl()
