"""From the columns of a table to one for each asset, with its name."""

from ...common import ALL_COLUMNS, Floats, NoTableError, listed, quoted
from ..cells.findings import Findings
from .blocks import Block
from .columns import Label, choose_field, distinct, label_columns
from .content import judge_columns
from .vocabulary import plain

_AMOUNTS = ("volume", "volumes", "outstanding", "netassets")


def value_columns(block: Block, names: list[str], taken: set[int], notes: list[str]) -> list[int]:
    grid = block.grid
    numbers = grid.numbers[block.rows].sum(axis=0)
    others = (grid.words | grid.dates)[block.rows].sum(axis=0)
    free = [j for j in block.columns if j not in taken]
    is_text = others > 4 * numbers
    if text := [names[j] or f"column {j + 1}" for j in free if is_text[j]]:
        notes.append(f"Ignored columns of text: {listed(text)}.")
    columns = [j for j in free if not is_text[j] and (numbers[j] or names[j])]
    if not numbers[columns].any():
        raise NoTableError("No column holds numbers. Check the separator and the decimal mark.")
    return columns


def choose_columns(
    block: Block,
    names: list[str],
    columns: list[int],
    long: bool,
    wanted: str | None,
    found: Findings,
) -> dict[int, Label]:
    """One column for each asset."""
    if wanted == ALL_COLUMNS and not long:
        return {j: Label(names[j]) for j in columns}
    labels = {} if long else label_columns(block, names, columns, wanted)
    if not any(label.field for label in labels.values()):
        if not long and not wanted:
            return _without_volumes(labels, found.notes)
        labels = {j: Label(field=called(names, j)) for j in columns}
    filled = block.grid.numbers[block.rows].sum(axis=0) > 0
    found.fields = list(dict.fromkeys(x.field for j, x in labels.items() if x.field and filled[j]))
    if wanted and wanted not in found.fields:
        by_place = {f"Asset {n}": j for n, j in enumerate(columns, 1)}
        by_place |= {str(j + 1): j for j in columns}
        wanted = labels[by_place[wanted]].field if wanted in by_place else wanted
    chosen = found.chosen_field = choose_field(found.fields, wanted)
    if len(found.fields) > 1:
        unused = listed((field for field in found.fields if field != chosen), 8)
        found.notes.append(f"Used the column {quoted(chosen)}, and not {unused}.")
    kept = {j: label for j, label in labels.items() if plain(label.field) == plain(chosen)}
    if len(kept) > 1 and len({label.asset for label in kept.values()}) == 1:
        kept = {j: label for j, label in kept.items() if label.field == chosen}
    if lost := {x.asset for x in labels.values()} - {x.asset for x in kept.values()}:
        found.notes.append(f"Left out, for having no {quoted(chosen)}: {listed(sorted(lost))}.")
    return kept


def _without_volumes(labels: dict[int, Label], notes: list[str]) -> dict[int, Label]:
    kept = {j: x for j, x in labels.items() if not plain(x.asset).endswith(_AMOUNTS)}
    if not kept or len(kept) == len(labels):
        return labels
    notes.append(f"Ignored amounts: {listed(x.asset for j, x in labels.items() if j not in kept)}.")
    return kept


def name_assets(labels: dict[int, Label], stem: str, notes: list[str]) -> list[str]:
    names = [label.asset for label in labels.values()]
    if len(names) == 1:
        return [names[0] or stem]
    if not all(names):
        notes.append("Columns without a name are called Asset and their position.")
    return distinct([name or f"Asset {n}" for n, name in enumerate(names, 1)], notes)


def assets_by_content(
    values: Floats, names: list[str], labels: dict[int, Label], found: Findings
) -> dict[int, Label]:
    """The columns that are assets, among those whose headings do not tell."""
    columns, headings = list(labels), [called(names, j) for j in labels]
    verdict = judge_columns(values, headings, headed=any(names))
    kept = [columns[i] for i in verdict.assets]
    if len(kept) == len(columns):
        return labels
    unused = listed((called(names, j) for j in columns if j not in kept), 8)
    if verdict.fields_of_one:
        found.fields = list(dict.fromkeys(headings))
        found.notes.append(
            f"The columns move like fields of one asset. Used {quoted(called(names, kept[0]))}, "
            f'and not {unused}. Set the column to use another, or to "{ALL_COLUMNS}".'
        )
        return {kept[0]: Label()}
    found.notes.append(
        f"Ignored, for moving like volumes or counts: {unused}. "
        f'If they are assets, set the column to "{ALL_COLUMNS}".'
    )
    return {j: labels[j] for j in kept}


def called(names: list[str], j: int) -> str:
    return names[j] or f"column {j + 1}"
