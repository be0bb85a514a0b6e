"""From the options of a mandate, in percent, to the engine's `Mandate`."""

import difflib

from data.common import AssetTable, listed
from engine import EngineError, Group, Mandate
from engine.problem import NO_MANDATE

from .options import Choices


def build_mandate(choices: Choices) -> Mandate:
    """For `settled` choices. With nothing to limit it is `NO_MANDATE`, whatever is held now."""
    table, trading = choices.asset_table, choices.max_turnover is not None or choices.trade_cost
    mandate = Mandate(
        fully_invested=choices.fully_invested,
        min_cash=_fraction(choices.min_cash),
        max_cash=_fraction(choices.max_cash),
        min_weight=_fraction(choices.min_weight),
        max_weight=_fraction(choices.max_weight),
        min_weights=fractions(table, "min_weight") if choices.asset_limits else {},
        max_weights=fractions(table, "max_weight") if choices.asset_limits else {},
        max_gross=_fraction(choices.max_gross),
        groups=_groups(choices),
        max_group=_fraction(choices.max_group),
        current=fractions(table, "current_weight") if trading else {},
        max_turnover=_fraction(choices.max_turnover),
        trade_cost=choices.trade_cost,
    )
    return mandate or NO_MANDATE


def fractions(table: AssetTable, column: str) -> dict[str, float]:
    """A column of weights, as fractions of wealth."""
    return {name: percent / 100 for name, percent in table.column(column).items()}


def sectors_of(table: AssetTable) -> dict[str, list[str]]:
    """The assets of each sector. An asset can be in several, or in none."""
    members: dict[str, list[str]] = {}
    for row in table.rows:
        for sector in row.groups:
            members.setdefault(sector, []).append(row.asset)
    return dict(sorted(members.items()))


def _groups(choices: Choices) -> list[Group]:
    if choices.max_group is None and not choices.group:
        return []
    members = sectors_of(choices.asset_table)
    if not members:
        raise EngineError(
            "A limit on sectors needs each asset's sector. Give them in the asset table "
            "(--asset-table FILE), or lift the limit."
        )
    groups = {name: Group(name, assets) for name, assets in members.items()}
    for limit in choices.group:
        name = _sector_named(limit.name, list(members))
        if (groups[name].least, groups[name].most) != (None, None):
            raise EngineError(f"{name} has two sets of limits. Give it one, as NAME=MIN:MAX.")
        groups[name] = Group(name, members[name], _fraction(limit.least), _fraction(limit.most))
    return list(groups.values())


def _sector_named(wanted: str, sectors: list[str]) -> str:
    for name in sorted(sectors, key=lambda name: name != wanted):
        if name.casefold() == wanted.casefold():
            return name
    close = difflib.get_close_matches(wanted, sectors, n=1)
    remedy = f"Did you mean {close[0]}?" if close else f"The sectors are: {listed(sectors)}."
    raise EngineError(f"No asset is in a sector named {wanted!r}. {remedy}")


def _fraction(percent: float | None) -> float | None:
    return None if percent is None else percent / 100
