"""Fitting choices to a table of returns: the benchmark, and what the asset table says of it."""

from dataclasses import dataclass, replace

from data import ReturnsTable
from data.common import AssetRow, AssetTable, count, listed
from data.sources import known_sectors
from engine import EngineError
from engine.market import Per

from .markets import years_in
from .options import Choices
from .remedies import edit_assets
from .tables.orders import share_values
from .tracking import against_benchmark
from .units import Units


@dataclass(frozen=True, eq=False)
class Settled:
    """What problems are built from.

    The asset table has only assets of `table`, with sectors and current weights filled in. Against
    a benchmark, `table` holds active returns and has the benchmark as its `index`.
    """

    table: ReturnsTable
    choices: Choices
    notes: tuple[str, ...]
    wealth: float | None = None  # the worth of the shares and cash in the asset table

    @property
    def units(self) -> Units:
        # Without a frequency there are only figures per period, which need none.
        per_year = self.table.periods_per_year or 1.0
        return Units(self.choices.units, per_year, tracking=bool(self.choices.benchmark))


def settle(table: ReturnsTable, choices: Choices, per: Per = "year") -> Settled:
    """`per` is the unit of time of the figures of `choices`."""
    notes: list[str] = []
    if choices.benchmark:
        table, choices = against_benchmark(table, choices, notes)
    assets, unknown = choices.asset_table.matched(table.names)
    if unknown:
        notes.append(_unmatched(choices.asset_table, unknown))
    assets, wealth = _with_current_weights(assets, table, notes)
    assets = AssetTable(tuple(row for row in assets.rows if row.asset in table.names))
    if table.has_tickers and not any(row.sector for row in assets.rows):
        assets = with_known_sectors(assets, table.names)
    choices = replace(choices, asset_table=assets, trade_cost=_cost_per(per, table, choices))
    return Settled(table, choices, (*notes, *_gaps(choices, table.names)), wealth)


def with_known_sectors(assets: AssetTable, names: tuple[str, ...]) -> AssetTable:
    """Sectors are looked up only for the assets that have none."""
    rows = {row.asset: row for row in assets.rows}
    for name, sector in known_sectors(names).items():
        row = rows.get(name, AssetRow(name))
        rows[name] = replace(row, sector=row.sector or sector)
    return AssetTable(tuple(rows.values()))


def _unmatched(assets: AssetTable, unknown: list[str]) -> str:
    note = f"In the asset table but not in the data, so left out: {listed(unknown, 10)}."
    held = [r.asset for r in assets.rows if r.asset in unknown and (r.current_weight or r.shares)]
    if held:
        note += f" You hold {listed(held, 10)}: no trade or turnover is counted for that."
    return note


def _with_current_weights(
    assets: AssetTable, table: ReturnsTable, notes: list[str]
) -> tuple[AssetTable, float | None]:
    shares, weights = assets.column("shares"), assets.column("current_weight")
    if not any(shares.values()):
        return assets, None
    if weights:
        if lacking := [
            name for name in shares if shares[name] and name not in weights and name in table.names
        ]:
            raise EngineError(
                f"The asset table has current weights, but only shares for {listed(lacking, 5)}.",
                edit_assets("Give every holding in the same way"),
            )
        return assets, None
    cash = sum(figure for name, figure in shares.items() if name not in table.names)
    values = share_values(table, {n: x for n, x in shares.items() if x and n in table.names})
    if not (wealth := sum(values.values()) + cash) > 0:
        raise EngineError(
            "The shares in the asset table are worth nothing or less in all.",
            edit_assets("Add a row named cash, with your money under shares, or give weights"),
        )
    rest = (
        "with the cash" if cash else "which counts as all your wealth (a row named cash adds to it)"
    )
    notes.append(f"At the last prices your shares come to {wealth:,.0f}, {rest}.")
    rows = (
        replace(row, current_weight=100 * values[row.asset] / wealth)
        if row.asset in values
        else row
        for row in assets.rows
    )
    return AssetTable(tuple(rows)), wealth


def _cost_per(per: Per, table: ReturnsTable, choices: Choices) -> float:
    """The cost is spread over one year, whatever the unit of time."""
    if not choices.trade_cost or per == "year":
        return choices.trade_cost
    why = "The trading cost is charged against one year's return"
    return choices.trade_cost * years_in(per, table, why)


def _gaps(choices: Choices, names: tuple[str, ...]) -> list[str]:
    """Where the asset table leaves a limit with less to act on than the user may think."""
    rows, notes = choices.asset_table.rows, []
    sorted_out = {row.asset for row in rows if row.groups}
    rest = [name for name in names if name not in sorted_out]
    if sorted_out and rest and (choices.max_group is not None or choices.group):
        notes.append(f"No sector, so under no sector's limit: {listed(rest, 10)}.")
    trading = choices.max_turnover is not None or choices.trade_cost
    if trading and not any(row.current_weight for row in rows):
        notes.append(
            "The asset table has no current holdings, so the first trades start from cash."
        )
    least, most = (
        choices.min_weight or 0.0,
        1e9 if choices.max_weight is None else choices.max_weight,
    )
    barred = [
        row.asset
        for row in rows
        if max(row.min_weight or 0.0, least) > min(row.max_weight or most, most)
    ]
    if barred and least <= most and choices.asset_limits:
        notes.append(
            f"{count(len(barred), 'asset')} cannot be held, with a least weight above the "
            f"greatest: {listed(barred, 10)}. Their own limits and the overall ones both apply."
        )
    return notes
