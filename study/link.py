"""Choices as URL parameters, which have the names of the options."""

from collections.abc import Mapping, Sequence
from typing import Any
from urllib.parse import urlencode, urlsplit

from .options import Choices

Parameters = Mapping[str, Sequence[str]]


def read_parameters(parameters: Parameters) -> tuple[Choices, list[str]]:
    """The choices that can be read, and a message for each parameter that cannot."""
    declared = Choices.declared()
    values: dict[str, Any] = {}
    problems = []
    for name, texts in parameters.items():
        if name not in declared:
            problems.append(f"There is no setting called “{name[:40]}”.")
            continue
        try:
            values[name] = declared[name].kind.read(texts)
        except ValueError as expected:
            problems.append(f"{name} must be {expected}, not “{', '.join(texts)[:40]}”.")
    return Choices(**values), problems


def write_parameters(choices: Choices) -> dict[str, list[str]]:
    """Only what differs from a fresh start."""
    fresh = Choices()
    return {
        name: option.kind.write(getattr(choices, name))
        for name, option in Choices.declared().items()
        if getattr(choices, name) != getattr(fresh, name)
    }


def link(address: str, choices: Choices) -> str:
    parts = urlsplit(address)
    query = urlencode(write_parameters(choices), doseq=True)
    return parts._replace(path=parts.path or "/", query=query).geturl()
