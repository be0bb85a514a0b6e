"""A scenario file: the choices, and enough about the data to tell whether it is the same."""

import json
from dataclasses import asdict, dataclass

from data import ReturnsTable
from ui.choices import Choices
from ui.link import as_texts, read_parameters
from ui.text import describe_table

FORMAT = "sparse-frontier-scenario"
VERSION = 1
MOST_BYTES = 1_000_000


class ScenarioError(ValueError):
    """A file that cannot be restored. The message is for the user."""


@dataclass(frozen=True)
class Scenario:
    choices: Choices
    data_description: str
    data_digest: str

    def data_warning(self, table: ReturnsTable) -> str | None:
        if table.digest == self.data_digest:
            return None
        return (
            f"The scenario was saved with other data: {self.data_description}. Its settings are "
            "restored, but the portfolio may differ until you load that data on the Data page."
        )


def write_scenario(choices: Choices, table: ReturnsTable) -> str:
    description = f"{table.title or 'untitled'} ({describe_table(table)})"
    content = {
        "format": FORMAT,
        "version": VERSION,
        "settings": asdict(choices),
        "data": {"description": description, "digest": table.digest},
    }
    return json.dumps(content, indent=2, ensure_ascii=False) + "\n"


def read_scenario(raw: bytes) -> Scenario:
    """All or nothing: half a scenario would pass for the whole."""
    content = _parse(raw)
    if content.get("version") != VERSION:
        raise ScenarioError(
            f"This release reads scenarios of version {VERSION}, and the file has another. "
            "Update Sparse Frontier."
        )
    settings, data = content.get("settings"), content.get("data")
    if not isinstance(settings, dict) or not isinstance(data, dict):
        raise ScenarioError("The scenario lacks its settings or its data section. Save it again.")
    if not all(isinstance(settings.get(name, []), list) for name in ("always", "never")):
        raise ScenarioError("The scenario is damaged: always and never must be lists of names.")
    given = {name: as_texts(value) for name, value in settings.items() if value is not None}
    choices, problems = read_parameters(given)
    if problems:
        raise ScenarioError(f"The scenario is damaged. {problems[0]} Correct it, or save it again.")
    return Scenario(choices, str(data.get("description", "unknown"))[:200], str(data.get("digest")))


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
