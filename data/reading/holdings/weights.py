"""Whether the weights of a table can be used, and whether they are percents or fractions."""

from dataclasses import replace

from ...common import AssetRow, AssetTable, UnclearError, listed, quoted
from .layout import AssetLayout
from .line import Line
from .remarks import Remarks

_PERCENTS = (
    "current_weight",
    "min_weight",
    "max_weight",
    "lower_bound",
    "upper_bound",
    "expected_return",
)


def drop_partial_weights(lines: list[Line], layout: AssetLayout, notes: list[str]) -> None:
    """Weights that are by account, or that leave the cash out, give way to the amounts."""
    held = [line for line in lines if line.kind != "total" and line.holds]
    accounts = list(dict.fromkeys(line.account for line in held if line.account))
    weight = sum(line.figures.get("current_weight", 0.0) for line in held)
    off_whole = min(abs(weight - 1), abs(weight / 100 - 1))
    by_account = len(accounts) > 1 and weight and off_whole > 0.1
    bare_cash = any(
        x.kind == "cash" and "current_weight" not in x.figures and x.worth for x in held
    )
    has_amounts = all(line.figures.keys() & {"shares", "value"} for line in held)
    if by_account and not has_amounts:
        problem = "Each account has weights of its own, which cannot be added up. Choose one."
        raise UnclearError(problem, "account", accounts)
    if by_account or (bare_cash and has_amounts and off_whole < 0.005):
        heading = layout.section.headings[layout.columns["current_weight"]]
        why = "is by account" if by_account else "leaves out the cash"
        notes.append(f"{quoted(heading)} {why}, so it is not used.")
        for line in lines:
            line.figures.pop("current_weight", None)


def in_percent(rows: list[AssetRow], layout: AssetLayout, remarks: Remarks) -> list[AssetRow]:
    """Spreadsheets store 5% as 0.05. Current weights that add up to about 1 show that."""
    table = AssetTable(tuple(rows))
    section = layout.section
    small = [
        role
        for role in _PERCENTS
        if 0 < max(map(abs, table.column(role).values()), default=0) <= 1
        and not any("%" in cell for cell in section.cells(layout.columns[role]))
    ]
    whole = "current_weight" in small and 0.9 <= sum(table.column("current_weight").values()) <= 1.1
    unmarked = [role for role in small if "%" not in section.headings[layout.columns[role]]]
    labels = listed(role.replace("_", " ") for role in unmarked)
    if whole and "current_weight" in unmarked:
        remarks.notes.append(
            f"The current weights add up to about 1, so 0.05 is read as 5% in: {labels}."
        )
        return [_scaled(row, unmarked) for row in rows]
    if whole:
        remarks.unexplained.append(
            "The current weights are headed as percent, but add up to only about 1%. If 0.05 "
            "means 5%, take the % out of the heading."
        )
    if unmarked:
        remarks.notes.append(
            f"Read as percent, though no figure is above 1: {labels}. If 0.05 means 5%, write 5."
        )
    return rows


def _scaled(row: AssetRow, roles: list[str]) -> AssetRow:
    given = {role: getattr(row, role) for role in roles if getattr(row, role) is not None}
    return replace(row, **{role: float(f"{100 * x:.13g}") for role, x in given.items()})  # type: ignore[arg-type]
