"""Choices as URL parameters, which have the names of the options."""

import base64
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qs, urlencode, urlsplit

from data import ReturnsTable

from .options import Choices
from .text import describe_table

Parameters = Mapping[str, Sequence[str]]
DATA, PACKED = "data", "packed"
_MOST_REPEATS = 100  # Streamlit discards a query of over 1,000 parameters
_MOST_UNPACKED_BYTES = 1_000_000


@dataclass(frozen=True)
class DataMention:
    """Enough to recognise the data that the settings are for, and none of its figures."""

    fingerprint: str
    description: str

    @classmethod
    def of(cls, table: ReturnsTable) -> "DataMention":
        return cls(table.digest[:12], f"{table.title[:60] or 'untitled'} ({describe_table(table)})")


def read_mention(parameters: Parameters) -> DataMention | None:
    text = next(iter(_unpacked(parameters)[0].get(DATA, ())), "")
    fingerprint, _, description = text[:200].partition(" ")
    return DataMention(fingerprint, description or "unknown") if text else None


def read_parameters(parameters: Parameters) -> tuple[Choices, list[str]]:
    """The choices that can be read, and a message for each parameter that cannot."""
    declared = Choices.declared()
    values: dict[str, Any] = {}
    given, problems = _unpacked(parameters)
    given.pop(DATA, None)
    for name, texts in given.items():
        if name not in declared:
            problems.append(f"There is no setting called “{name[:40]}”.")
            continue
        try:
            values[name] = declared[name].kind.read(texts)
        except ValueError as expected:
            problems.append(f"{name} must be {expected}, not “{', '.join(texts)[:40]}”.")
    return Choices(**values), problems


def write_parameters(choices: Choices, data: DataMention | None = None) -> dict[str, list[str]]:
    """Only what differs from a fresh start. Long lists are packed into one parameter."""
    fresh = Choices()
    parameters = {
        name: option.kind.write(getattr(choices, name))
        for name, option in Choices.declared().items()
        if getattr(choices, name) != getattr(fresh, name)
    }
    long = [name for name, texts in parameters.items() if len(texts) > _MOST_REPEATS]
    if long:
        query = urlencode({name: parameters.pop(name) for name in long}, doseq=True)
        packed = base64.urlsafe_b64encode(zlib.compress(query.encode(), 9))
        parameters[PACKED] = [packed.decode().rstrip("=")]
    if data:
        parameters[DATA] = [f"{data.fingerprint} {data.description}"]
    return parameters


def _unpacked(parameters: Parameters) -> tuple[dict[str, Sequence[str]], list[str]]:
    plain, problems = dict(parameters), []
    for text in plain.pop(PACKED, ()):
        try:
            stream = zlib.decompressobj()
            query = stream.decompress(base64.urlsafe_b64decode(text + "=="), _MOST_UNPACKED_BYTES)
            if not stream.eof:
                raise ValueError("cut short")
            plain = {**parse_qs(query.decode()), **plain}
        except (ValueError, zlib.error):
            problems.append("Its long lists of names are damaged or cut short. Copy it again.")
    return plain, problems


def link(address: str, choices: Choices, data: DataMention | None = None) -> str:
    parts = urlsplit(address)
    query = urlencode(write_parameters(choices, data), doseq=True)
    return parts._replace(path=parts.path or "/", query=query).geturl()
