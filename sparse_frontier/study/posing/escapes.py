"""Assets that a limit cannot reach, because the asset table gives them no sector or no figure."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from sparse_frontier.data.common import Urgent, group_key, listed
from sparse_frontier.study.options import Choices
from sparse_frontier.study.posing.exposures import limited_columns
from sparse_frontier.study.text import share


class GapNote(str):
    """A note on the assets that would escape a limit, if they were held."""


class _Gap(NamedTuple):
    heading: str  # of the asset table's column
    assets: list[str]  # that have nothing in it
    is_figure: bool = False


def gap_notes(choices: Choices, names: Sequence[str]) -> list[GapNote]:
    """A note for each limited column that lacks some of `names`. The choices are settled."""
    notes = []
    for heading, assets, is_figure in _gaps(choices, names):
        effect = "counted as 0 in its limit" if is_figure else f"under no {heading}'s limit"
        notes.append(GapNote(f"No {heading}, so {effect}: {listed(assets, 10)}."))
    return notes


def escape_warnings(holdings: Mapping[str, float], choices: Choices) -> list[Urgent]:
    """A warning for each limit that some of these holdings escape. The choices are settled."""
    largest_first = sorted(holdings, key=lambda name: abs(holdings[name]), reverse=True)
    return _warnings({name: f"{name} ({share(holdings[name])})" for name in largest_first}, choices)


def escape_warnings_among(held: Iterable[str], choices: Choices) -> list[Urgent]:
    """Likewise for the assets of several portfolios, which have no one weight."""
    return _warnings({name: name for name in held}, choices)


def _warnings(shown: Mapping[str, str], choices: Choices) -> list[Urgent]:
    warnings = []
    for heading, assets, is_figure in _gaps(choices, list(shown)):
        held = listed((shown[name] for name in assets), 10)
        if is_figure:
            what = f"Held with no {heading}, and so counted as 0 in its limit"
        else:
            what = f"Held with no {heading}, and so outside every {heading} limit"
        warnings.append(Urgent(f"{what}: {held}. Fill that in, in the asset table."))
    return warnings


def _gaps(choices: Choices, names: Sequence[str]) -> Iterator[_Gap]:
    for heading, covered in _limited_groupings(choices):
        if covered and (lacking := [name for name in names if name not in covered]):
            yield _Gap(heading, lacking)
    for heading, figures in limited_columns(choices).items():
        if lacking := [name for name in names if name not in figures]:
            yield _Gap(heading, lacking, is_figure=True)


def _limited_groupings(choices: Choices) -> Iterator[tuple[str, set[str]]]:
    """Each text column that a limit acts on, with the assets that have a value in it."""
    on_every_sector = choices.max_group is not None or choices.max_active_group is not None
    if not (on_every_sector or choices.group):
        return
    rows = choices.asset_table.rows
    limited = {group_key(limit.name) for limit in choices.group}
    sectors = {group_key(sector) for row in rows for sector in row.groups}
    if on_every_sector or limited & sectors:
        yield "sector", {row.asset for row in rows if row.groups}
    for heading, members in choices.asset_table.labels().items():
        spellings = (name for value in members for name in (value, f"{heading}: {value}"))
        if limited & set(map(group_key, spellings)):
            yield heading, {asset for assets in members.values() for asset in assets}
