"""From the options of a mandate, in percent, to the engine's `Mandate`."""

import difflib

from data.common import AssetTable, listed
from engine import EngineError, Group, Mandate
from engine.common import Remedy
from engine.problem import NO_MANDATE

from .options import Choices, GroupLimit
from .remedies import edit_assets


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
        relative=bool(choices.benchmark),
    )
    return mandate or NO_MANDATE


def fractions(table: AssetTable, column: str) -> dict[str, float]:
    """A column of weights, as fractions of wealth."""
    return {name: percent / 100 for name, percent in table.column(column).items()}


def market_weights(table: AssetTable) -> dict[str, float]:
    """Market caps or benchmark weights, scaled to add up to 1. Empty if the table has none."""
    sizes = {name: size for name, size in table.column("market_weight").items() if size > 0}
    total = sum(sizes.values())
    return {name: size / total for name, size in sizes.items()}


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
            "A limit on sectors needs each asset's sector.",
            edit_assets("Give them in the asset table"),
            Remedy.of("Lift the limit", max_group=None, group=None),
        )
    groups = {name: Group(name, assets) for name, assets in members.items()}
    for limit in choices.group:
        name = _sector_named(limit, list(members), choices.group)
        if (groups[name].least, groups[name].most) != (None, None):
            raise EngineError(f"{name} has two sets of limits. Give it one, as NAME=MIN:MAX.")
        groups[name] = Group(name, members[name], _fraction(limit.least), _fraction(limit.most))
    return list(groups.values())


def _sector_named(limit: GroupLimit, sectors: list[str], limits: tuple[GroupLimit, ...]) -> str:
    wanted = limit.name
    for name in sorted(sectors, key=lambda name: name != wanted):
        if name.casefold() == wanted.casefold():
            return name
    others = tuple(each for each in limits if each != limit)
    renamed = (
        Remedy.of(f"Limit {name} instead", group=(*others, limit._replace(name=name)))
        for name in difflib.get_close_matches(wanted, sectors, n=1)
    )
    raise EngineError(
        f"No asset is in a sector named {wanted!r}. The sectors are: {listed(sectors)}.",
        *renamed,
        Remedy.of("Lift that limit", group=others),
    )


def _fraction(percent: float | None) -> float | None:
    return None if percent is None else percent / 100
