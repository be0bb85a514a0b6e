"""Limits on exposures: to a numeric column of the asset table, or to the market's index."""

from collections.abc import Mapping

from sparse_frontier.data import ReturnsTable
from sparse_frontier.data.common import AssetTable, listed
from sparse_frontier.engine import EngineError, Mandate
from sparse_frontier.engine.common import Floats, Remedy
from sparse_frontier.engine.problem import Exposure
from sparse_frontier.study.options import Choices
from sparse_frontier.study.posing.remedies import edit_assets
from sparse_frontier.study.posing.tracking import likely_benchmarks

BETA = "beta"


def market_returns(table: ReturnsTable) -> Floats | None:
    """Those of the benchmark, or else of the index that came with the data or is a column of it."""
    if table.index is not None:
        return table.index.returns
    columns = likely_benchmarks(table)
    return table.returns[:, table.names.index(columns[0])] if columns else None


def exposure_names(assets: AssetTable, table: ReturnsTable) -> list[str]:
    names = list(_columns(assets))
    own_beta = any(name.casefold() == BETA for name in names)
    return names if own_beta or market_returns(table) is None else [*names, BETA]


def exposure_values(assets: AssetTable, table: ReturnsTable) -> dict[str, Mapping[str, float]]:
    """Each asset's figure, for each of `exposure_names`."""
    columns = _columns(assets)
    unlimited = [
        Exposure(name, columns.get(name, {}), None, None, name not in columns)
        for name in exposure_names(assets, table)
    ]
    filled = Mandate(exposures=unlimited).with_betas(
        table.names, table.returns, market_returns(table)
    )
    return {each.name: each.values for each in filled.exposures}


def build_exposures(choices: Choices, table: ReturnsTable) -> list[Exposure]:
    """Betas to the index are left for `Mandate.with_betas`."""
    if not choices.exposure:
        return []
    columns, names = _columns(choices.asset_table), exposure_names(choices.asset_table, table)
    known = {name.casefold(): name for name in names}
    exposures: dict[str, Exposure] = {}
    for limit in choices.exposure:
        name = known.get(limit.name.casefold()) or known.get(
            limit.name.casefold().removeprefix("market ")
        )
        others = tuple(each for each in choices.exposure if each is not limit)
        lift = Remedy.of("Lift that limit", exposure=others)
        if name is None:
            there = f" There are: {listed(names)}." if names else ""
            index = " Market beta needs an index in the data." * (BETA in limit.name.casefold())
            raise EngineError(
                f"The asset table has no numeric column named {limit.name!r}.{index}{there}",
                lift,
                edit_assets("Add that column"),
            )
        if name in exposures:
            raise EngineError(f"{name} has two sets of limits. Give it one, as NAME=MIN:MAX.", lift)
        exposures[name] = Exposure(
            name, columns.get(name, {}), limit.least, limit.most, name not in columns
        )
    return list(exposures.values())


def limited_columns(choices: Choices) -> dict[str, dict[str, float]]:
    """Each asset's figure, for each column of the asset table that has a limit."""
    if not choices.exposure:
        return {}
    typed = {limit.name.casefold() for limit in choices.exposure}
    limited = typed | {name.removeprefix("market ") for name in typed}
    columns = _columns(choices.asset_table)
    return {name: figures for name, figures in columns.items() if name.casefold() in limited}


def _columns(assets: AssetTable) -> dict[str, dict[str, float]]:
    own = {"expected return": "expected_return", "market cap": "market_weight"}
    return assets.numbers() | {
        name: assets.column(x) for name, x in own.items() if assets.column(x)
    }
