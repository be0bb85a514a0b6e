"""A scenario file: the choices, and enough about the data to tell whether it is the same."""

import json
from dataclasses import dataclass
from pathlib import Path

from sparse_frontier.data import DataError, ReturnsTable
from sparse_frontier.study.options import Choices
from sparse_frontier.study.text import describe_table

FORMAT = "sparse-frontier-scenario"
VERSION = 4  # earlier ones have fewer settings, and read as they are
MOST_BYTES = 1_000_000


class ScenarioError(DataError):
    """A file that cannot be restored. The message is for the user."""


@dataclass(frozen=True)
class Scenario:
    choices: Choices
    data_description: str
    data_digest: str

    def data_warning(self, table: ReturnsTable) -> str | None:
        if table.has_digest(self.data_digest):
            return None
        return (
            f"The scenario was saved with other data: {self.data_description}. Its settings are "
            "restored, but the portfolio may differ until you load that data, cleaned as it was."
        )


def write_scenario(choices: Choices, table: ReturnsTable) -> str:
    description = f"{table.title or 'untitled'} ({describe_table(table)})"
    content = {
        "format": FORMAT,
        "version": VERSION,
        "settings": {
            name: option.kind.saved(getattr(choices, name))
            for name, option in Choices.declared().items()
        },
        "data": {"description": description, "digest": table.digest},
    }
    return json.dumps(content, indent=2, ensure_ascii=False) + "\n"


def open_scenario(path: Path) -> Scenario:
    """The scenario in a file, whose name starts any message."""
    try:
        with path.open("rb") as file:
            return read_scenario(file.read(MOST_BYTES + 1))
    except OSError as error:
        raise ScenarioError(f"{path} cannot be read: {error.strerror}. Check its name.") from None
    except ScenarioError as error:
        raise ScenarioError(f"{path}: {error}") from None


def read_scenario(raw: bytes) -> Scenario:
    """All or nothing: half a scenario would pass for the whole."""
    content = _parse(raw)
    if content.get("version") not in range(1, VERSION + 1):
        raise ScenarioError(
            f"This release reads scenarios up to version {VERSION}, and the file has another. "
            "Update Sparse Frontier."
        )
    settings = content.get("settings")
    data = content.get("data")
    if not isinstance(settings, dict) or not isinstance(data, dict):
        raise ScenarioError("The scenario lacks its settings or its data section. Save it again.")
    description = str(data.get("description", "unknown"))[:200]
    digest = str(data.get("digest"))
    return Scenario(_choices(settings), description, digest)


def _choices(settings: dict[str, object]) -> Choices:
    declared = Choices.declared()
    values = {}
    for name, saved in settings.items():
        if saved is None:
            continue
        if name not in declared:
            raise _damaged(f"There is no setting called “{name[:40]}”.")
        try:
            values[name] = declared[name].kind.restored(saved)
        except ValueError as expected:
            raise _damaged(f"{name} must be {expected}, not “{str(saved)[:40]}”.") from None
    return Choices(**values)


def _damaged(problem: str) -> ScenarioError:
    return ScenarioError(f"The scenario is damaged. {problem} Correct it, or save it again.")


def _parse(raw: bytes) -> dict[str, object]:
    try:
        content = json.loads(raw) if len(raw) <= MOST_BYTES else None
        json.dumps(content, ensure_ascii=False).encode()  # half a surrogate pair cannot be shown
    except (ValueError, RecursionError):
        content = None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise ScenarioError(
            "The file is not a scenario, or is damaged. Choose one made by “Save scenario”."
        )
    return content
