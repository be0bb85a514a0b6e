"""From the options of a mandate, in percent, to the engine's `Mandate`."""

import difflib
from collections import Counter
from dataclasses import replace

from sparse_frontier.data import ReturnsTable
from sparse_frontier.data.common import AssetTable, group_key, listed
from sparse_frontier.engine import EngineError, Group, Mandate
from sparse_frontier.engine.analysis import trading_only
from sparse_frontier.engine.common import Remedy
from sparse_frontier.engine.problem import NO_MANDATE
from sparse_frontier.study.options import Choices, GroupLimit
from sparse_frontier.study.posing.exposures import build_exposures, market_returns
from sparse_frontier.study.posing.remedies import edit_assets

# The largest weight that a mandate takes.
_LARGEST_WEIGHT = 100.0


def build_mandate(choices: Choices, returns: ReturnsTable) -> Mandate:
    """For settled data and choices. With nothing to limit it is `NO_MANDATE`, whatever is held."""
    table = choices.asset_table
    own = table if choices.asset_limits else AssetTable()
    mandate = Mandate(
        fully_invested=choices.fully_invested,
        min_cash=_fraction(choices.min_cash),
        max_cash=_fraction(choices.max_cash),
        min_weight=_fraction(choices.min_weight),
        max_weight=_fraction(choices.max_weight),
        min_weights=fractions(own, "min_weight"),
        max_weights=fractions(own, "max_weight"),
        lower_bounds=fractions(own, "lower_bound"),
        upper_bounds=fractions(own, "upper_bound"),
        exposures=build_exposures(choices, returns),
        max_active_group=_fraction(choices.max_active_group),
        max_trades=choices.max_trades,
        min_trade=_fraction(choices.min_trade),
        max_gross=_fraction(choices.max_gross),
        groups=_groups(choices),
        max_group=_fraction(choices.max_group),
        current=_current_weights(table) if choices.trades_matter else {},
        max_turnover=_fraction(choices.max_turnover),
        trade_cost=choices.trade_cost,
        relative=bool(choices.benchmark),
    )
    if mandate.exposures:
        mandate = mandate.with_betas(returns.names, returns.returns, market_returns(returns))
    if choices.only:
        mandate = trading_only(choices.only, mandate, returns.names)
    return mandate or NO_MANDATE


def _current_weights(table: AssetTable) -> dict[str, float]:
    """After nearly everything is withdrawn, a holding can be any multiple of what is left.

    Capping it leaves the best weights as they are, since all of the excess is sold in any case.
    """
    weights = fractions(table, "current_weight")
    return {name: min(max(x, -_LARGEST_WEIGHT), _LARGEST_WEIGHT) for name, x in weights.items()}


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


def groups_of(table: AssetTable) -> dict[str, list[str]]:
    """The sectors, and then the values of every other text column.

    A value that two columns share goes by its heading, as in "Region: Other".
    """
    sectors, columns = sectors_of(table), table.labels()
    uses = Counter(group_key(name) for each in (sectors, *columns.values()) for name in each)
    return sectors | {
        value if uses[group_key(value)] == 1 else f"{heading}: {value}": assets
        for heading, values in columns.items()
        for value, assets in values.items()
    }


def _groups(choices: Choices) -> list[Group]:
    for_all = choices.max_group is not None or choices.max_active_group is not None
    if not (for_all or choices.group):
        return []
    sectors, members = sectors_of(choices.asset_table), groups_of(choices.asset_table)
    if not (sectors if for_all else members):
        raise EngineError(
            "A limit on sectors needs each asset's sector.",
            edit_assets("Give them in the asset table"),
            Remedy.of(
                "Lift the limit",
                max_group=None,
                max_active_group=None,
                **({} if members else {"group": None}),
            ),
        )
    benchmark = _benchmark_weights(choices)
    groups = {
        name: Group(
            name,
            assets,
            benchmark=sum(benchmark.get(a, 0.0) for a in assets) if benchmark else None,
        )
        for name, assets in sectors.items()
    }
    for limit in choices.group:
        name = _sector_named(limit, list(members), choices.group)
        group = groups.get(name, Group(name, members[name], sector=False))
        if (group.least, group.most) != (None, None):
            raise EngineError(f"{name} has two sets of limits. Give it one, as NAME=MIN:MAX.")
        groups[name] = replace(group, least=_fraction(limit.least), most=_fraction(limit.most))
    return list(groups.values())


def _benchmark_weights(choices: Choices) -> dict[str, float]:
    if choices.max_active_group is None:
        return {}
    weights = market_weights(choices.asset_table)
    if not weights:
        raise EngineError(
            "A limit relative to a benchmark needs its weights.",
            edit_assets("Give the asset table a “benchmark weight” or “market cap” column"),
            Remedy.of("Lift the limit", max_active_group=None),
        )
    return weights


def _sector_named(limit: GroupLimit, sectors: list[str], limits: tuple[GroupLimit, ...]) -> str:
    wanted = limit.name
    for name in sorted(sectors, key=lambda name: name != wanted):
        if group_key(name) == group_key(wanted):
            return name
    others = tuple(each for each in limits if each != limit)
    renamed = (
        Remedy.of(f"Limit {name} instead", group=(*others, limit._replace(name=name)))
        for name in difflib.get_close_matches(wanted, sectors, n=1)
    )
    raise EngineError(
        f"No asset is in a sector or group named {wanted!r}. There are: {listed(sectors)}.",
        *renamed,
        Remedy.of("Lift that limit", group=others),
    )


def _fraction(percent: float | None) -> float | None:
    return None if percent is None else percent / 100
