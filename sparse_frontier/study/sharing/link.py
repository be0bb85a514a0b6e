"""Choices as URL parameters, which have the names of the options."""

import base64
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qs, urlencode, urlsplit

from sparse_frontier.data import ReturnsTable
from sparse_frontier.study.options import Choices
from sparse_frontier.study.text import describe_table

Parameters = Mapping[str, Sequence[str]]
DATA = "data"
PACKED = "packed"
KEPT = "kept"
SAFE_LENGTH = 8_000  # characters; many proxies refuse a longer address
_MOST_REPEATS = 100  # Streamlit discards a query of over 1,000 parameters
_MOST_UNPACKED_BYTES = 1_000_000  # in all of a link


@dataclass(frozen=True)
class DataMention:
    """Enough to recognise the data that the settings are for, and none of its figures."""

    fingerprint: str
    description: str

    @classmethod
    def of(cls, table: ReturnsTable) -> "DataMention":
        return cls(table.digest[:12], f"{table.title[:60] or 'untitled'} ({describe_table(table)})")


@dataclass(frozen=True)
class Link:
    choices: Choices  # those that can be read
    problems: list[str]  # a message for each parameter that cannot
    data: DataMention | None
    kept: dict[str, str]  # for each private option that is left out, its token on the server


def read_link(parameters: Parameters) -> Link:
    declared = Choices.declared()
    values: dict[str, Any] = {}
    given, problems = _unpacked(parameters)
    fingerprint, _, description = next(iter(given.pop(DATA, ())), "")[:200].partition(" ")
    data = DataMention(fingerprint, description or "unknown") if fingerprint else None
    kept = {}
    for name, _, token in (text[:60].partition(":") for text in given.pop(KEPT, ())):
        if name in declared and declared[name].private:
            kept[name] = token
    for name, texts in given.items():
        if name not in declared:
            problems.append(f"There is no setting called “{name[:40]}”.")
            continue
        try:
            values[name] = declared[name].kind.read(texts)
        except ValueError as expected:
            problems.append(f"{name} must be {expected}, not “{', '.join(texts)[:40]}”.")
    return Link(Choices(**values), problems, data, kept)


def write_parameters(
    choices: Choices, data: DataMention | None = None, kept: Mapping[str, str] = {}
) -> dict[str, list[str]]:
    """Only what differs from a fresh start. Long lists are packed into one parameter.

    The options that are `kept` on the server are written as their tokens.
    """
    fresh = Choices()
    parameters = {
        name: option.kind.write(getattr(choices, name))
        for name, option in Choices.declared().items()
        if name not in kept and getattr(choices, name) != getattr(fresh, name)
    }
    if kept:
        parameters[KEPT] = [f"{name}:{token}" for name, token in kept.items()]
    long = [name for name, texts in parameters.items() if len(texts) > _MOST_REPEATS]
    if long:
        query = urlencode({name: parameters.pop(name) for name in long}, doseq=True)
        packed = base64.urlsafe_b64encode(zlib.compress(query.encode(), 9))
        parameters[PACKED] = [packed.decode().rstrip("=")]
    if data:
        parameters[DATA] = [f"{data.fingerprint} {data.description}"]
    return parameters


def _unpacked(parameters: Parameters) -> tuple[dict[str, Sequence[str]], list[str]]:
    plain = dict(parameters)
    problems = []
    room = _MOST_UNPACKED_BYTES
    for text in plain.pop(PACKED, ()):
        if room <= 0:
            problems.append("Its lists of names are too long. Save a scenario instead.")
            break
        try:
            stream = zlib.decompressobj()
            query = stream.decompress(base64.urlsafe_b64decode(text + "=="), room)
            room -= len(query)
            if not stream.eof:
                raise ValueError("cut short")
            plain = {**parse_qs(query.decode()), **plain}
        except (ValueError, zlib.error):
            problems.append("Its long lists of names are damaged or cut short. Copy it again.")
    return plain, problems


def link(
    address: str, choices: Choices, data: DataMention | None = None, with_private: bool = False
) -> str:
    """Whoever opens it is told of the private options that it leaves out."""
    private = (name for name, option in Choices.declared().items() if option.private)
    left_out = {name: "" for name in private if getattr(choices, name) and not with_private}
    parts = urlsplit(address)
    query = urlencode(write_parameters(choices, data, left_out), doseq=True)
    return parts._replace(path=parts.path or "/", query=query).geturl()
