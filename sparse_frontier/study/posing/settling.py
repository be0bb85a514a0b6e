"""Fitting choices to a table of returns: the benchmark, and what the asset table says of it."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

from sparse_frontier.data import ReturnsTable
from sparse_frontier.data.common import (
    GROUP_SEPARATOR,
    AssetRow,
    AssetTable,
    Tickers,
    count,
    listed,
    spellings,
)
from sparse_frontier.data.reading import Doubt
from sparse_frontier.data.sources import known_sectors
from sparse_frontier.engine.market import Per
from sparse_frontier.study.money.wealth import Wealth, require_money, wealth_of
from sparse_frontier.study.money.wealth_notes import wealth_notes
from sparse_frontier.study.money.withdrawal import require_payable_withdrawal
from sparse_frontier.study.options import Choices
from sparse_frontier.study.posing.escapes import gap_notes
from sparse_frontier.study.posing.markets import years_in
from sparse_frontier.study.posing.tracking import against_benchmark
from sparse_frontier.study.units import Units, units_of


@dataclass(frozen=True, eq=False)
class Settled:
    """What problems are built from.

    The asset table has only assets of `table`, with sectors and current weights filled in. Against
    a benchmark, `table` holds active returns and has the benchmark as its `index`.
    """

    table: ReturnsTable
    choices: Choices
    notes: tuple[str, ...]
    wealth: Wealth

    @property
    def units(self) -> Units:
        return units_of(self.table, self.choices)


class _Fit(NamedTuple):
    """What settling found, without the table, which must be free to go."""

    asked: tuple[Choices, Per]
    choices: Choices
    notes: tuple[str, ...]
    wealth: Wealth


# The sliders' figures play no part in settling, so a move finds its table's last fit here.
_SLIDERS = ("risk_budget", "target", "gamma", "beta")
_LAST_FIT: WeakKeyDictionary[ReturnsTable, _Fit] = WeakKeyDictionary()


def settle(table: ReturnsTable, choices: Choices, per: Per = "year") -> Settled:
    """`per` is the unit of time of the figures of `choices`."""
    # A benchmark gives another table, and an asset table is private, so neither is kept.
    if choices.benchmark or choices.asset_table:
        return _settle(table, choices, per)
    figures = {name: getattr(choices, name) for name in _SLIDERS}
    asked = replace(choices, risk_budget=None, target=None, gamma=None, beta=None), per
    fit = _LAST_FIT.get(table)
    if fit is None or fit.asked != asked:
        settled = _settle(table, *asked)
        fit = _LAST_FIT[table] = _Fit(asked, settled.choices, settled.notes, settled.wealth)
    return Settled(table, replace(fit.choices, **figures), fit.notes, fit.wealth)


def _settle(table: ReturnsTable, choices: Choices, per: Per) -> Settled:
    notes: list[str] = []
    whole = table
    given = choices
    if choices.benchmark:
        table, choices = against_benchmark(table, choices, notes)
    assets = _matched(choices.asset_table, whole.names, notes)
    wealth = wealth_of(whole, given, set(table.names))
    require_payable_withdrawal(wealth, given.trade_cost)
    require_money(wealth)
    notes += wealth_notes(wealth, given)
    rows = (_with_weight(row, wealth) for row in assets.rows if row.asset in table.names)
    assets = with_default_sectors(with_one_spelling(AssetTable(tuple(rows)), notes), table)
    choices = replace(choices, asset_table=assets, trade_cost=_cost_per(per, table, choices))
    return Settled(table, choices, (*notes, *_gaps(choices, table.names)), wealth)


def with_default_sectors(assets: AssetTable, table: ReturnsTable) -> AssetTable:
    """Listed firms get their usual sectors, unless the asset table has any of its own."""
    if not table.has_tickers or any(row.groups for row in assets.rows):
        return assets
    matched, unknown = assets.matched(table.names)
    others = (row for row in assets.rows if row.asset in unknown)
    return with_known_sectors(replace(assets, rows=(*matched.rows, *others)), table.names)


def with_known_sectors(assets: AssetTable, names: tuple[str, ...]) -> AssetTable:
    """Sectors are looked up only for the assets that have none."""
    rows = {row.asset: row for row in assets.rows}
    for name, sector in known_sectors(names).items():
        row = rows.get(name, AssetRow(name))
        rows[name] = replace(row, sector=row.sector if row.groups else sector)
    return replace(assets, rows=tuple(rows.values()))


def with_one_spelling(assets: AssetTable, notes: list[str]) -> AssetTable:
    """Sectors that differ only in case or punctuation are one, and a dash is none."""
    spelled = spellings(sector for row in assets.rows for sector in row.groups)
    merged = [f"{name} as {first}" for name, first in spelled.items() if name != first]
    if merged:
        notes.append(f"Sectors that differ only in spelling are one: {listed(merged, 6)}.")

    def respelled(row: AssetRow) -> AssetRow:
        sectors = list(dict.fromkeys(spelled[sector] for sector in row.groups))
        if sectors and sectors == row.groups:
            return row
        return replace(row, sector=f"{GROUP_SEPARATOR} ".join(sectors) or None)

    return replace(assets, rows=tuple(map(respelled, assets.rows)))


def _matched(assets: AssetTable, names: tuple[str, ...], notes: list[str]) -> AssetTable:
    matched, unknown = assets.matched(names)
    left_out = set(unknown)
    given = (row.asset for row in assets.rows if row.asset not in left_out)
    pairs = zip(given, (row.asset for row in matched.rows), strict=True)
    loose = [f"{old} as {new}" for old, new in pairs if old.casefold() != new.casefold()]
    if loose:
        notes.append(f"Matched to the data: {listed(loose, 6)}.")
    if unknown:
        notes.append(f"In the asset table but not in the data, so left out: {listed(unknown, 10)}.")
    # What is held is among the wealth's unexplained.
    tickers = Tickers(names)
    idle = [x.asset for x in assets.rows if not (x.shares or x.value or x.current_weight)]
    readings = {name: tickers.readings(name)[1] for name in idle if name in left_out}
    unclear = [f"{name} ({' or '.join(fits)})" for name, fits in readings.items() if fits]
    if unclear:
        notes.append(
            Doubt(f"More than one reading fits: {listed(unclear, 5)}. Spell it as the data does.")
        )
    return matched


def _with_weight(row: AssetRow, wealth: Wealth) -> AssetRow:
    if row.asset not in wealth.values:
        return row
    weight = 100 * wealth.values[row.asset] / wealth.total
    as_given = row.current_weight and math.isclose(weight, row.current_weight, rel_tol=1e-12)
    return row if as_given else replace(row, current_weight=weight)


def _cost_per(per: Per, table: ReturnsTable, choices: Choices) -> float:
    """The cost is spread over one year, whatever the unit of time."""
    if not choices.trade_cost or per == "year":
        return choices.trade_cost
    why = "The trading cost is charged against one year's return"
    return choices.trade_cost * years_in(per, table, why)


def _gaps(choices: Choices, names: tuple[str, ...]) -> list[str]:
    """Where the asset table leaves a limit with less to act on than the user may think."""
    rows = choices.asset_table.rows
    notes: list[str] = [*gap_notes(choices, names)]
    if choices.trades_matter and not any(row.current_weight for row in rows):
        notes.append(
            "The asset table has no current holdings, so the first trades start from cash."
        )
    least = choices.min_weight or 0.0
    most = math.inf if choices.max_weight is None else choices.max_weight
    barred = [
        row.asset
        for row in rows
        if max(row.min_weight or 0.0, least) > min(row.max_weight or most, most)
    ]
    if barred and least <= most and choices.asset_limits:
        notes.append(
            f"{count(len(barred), 'asset')} cannot be held, with a minimum weight above the "
            f"maximum: {listed(barred, 10)}. Their own limits and the overall ones both apply."
        )
    return notes
