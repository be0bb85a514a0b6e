"""Tracking a benchmark: every return less the benchmark's, fully invested.

Volatility is then the tracking error, and the return above cash is the active return.
"""

import difflib
from dataclasses import replace
from functools import lru_cache

import numpy as np

from sparse_frontier.data import ReturnsTable
from sparse_frontier.data.cleaning import index_columns
from sparse_frontier.data.common import AssetTable, MarketIndex, as_frame
from sparse_frontier.engine import EngineError
from sparse_frontier.engine.common import Remedy
from sparse_frontier.engine.market import needs_history
from sparse_frontier.study.options import Choices
from sparse_frontier.study.posing.equal_index import (
    EQUAL_INDEX,
    EQUAL_INDEX_NOTE,
    equal_index,
    names_equal_index,
)
from sparse_frontier.study.posing.remedies import edit_assets
from sparse_frontier.study.text import periods

_NO_INDEX = Remedy.of("Track no index", benchmark=None)


@lru_cache(maxsize=4)
def likely_benchmarks(table: ReturnsTable) -> list[str]:
    """The index that came with the data, and the columns that look like one."""
    if table.moments is not None:
        return []
    own = [table.index.name] if table.index else []
    return list(dict.fromkeys([*own, *index_columns(as_frame(table))]))


def possible_benchmarks(table: ReturnsTable) -> list[str]:
    """Everything that can be tracked, the likeliest first."""
    return list(dict.fromkeys([*_indices(table), *table.names]))


def _indices(table: ReturnsTable) -> list[str]:
    """Moments have no history from which to make an index."""
    return [*likely_benchmarks(table), EQUAL_INDEX] if table.moments is None else []


def naming_benchmark(error: EngineError, benchmark: str | None) -> EngineError:
    """The same error, which now also says what was being tracked."""
    if benchmark:
        error.cause = f"Benchmark: {benchmark}. {error.cause}"
    return error


def against_benchmark(
    table: ReturnsTable, choices: Choices, notes: list[str]
) -> tuple[ReturnsTable, Choices]:
    """The table of active returns and the choices that go with it. It adds to `notes`."""
    name = _benchmark_named(table, choices.benchmark or "")
    if name in choices.always:
        others = tuple(each for each in choices.always if each != name)
        unpin = Remedy.of("Do not pin it", always=others)
        raise EngineError(f"{name} is the benchmark, so it cannot be held.", unpin)
    if choices.mean == "implied":
        raise EngineError(
            "Implied means say that nothing is expected to beat the market, so against a "
            "benchmark they leave nothing to choose by.",
            Remedy.of("Use the sample means", mean="sample"),
        )
    if choices.view:
        notes.append("Against a benchmark, a view is about returns above the benchmark's.")
    active = _active_table(table, name)
    if name == EQUAL_INDEX and name not in table.names:
        notes.append(EQUAL_INDEX_NOTE)
    elif name not in table.names and active.index and not active.index.with_dividends:
        notes.append(
            f"{name} is a price index, while the stocks' prices include their dividends. That "
            "flatters the active return by the index's dividend yield."
        )
    elif name in likely_benchmarks(table) and table.kind == "prices":
        notes.append(
            f"If {name} is a price index and the stocks' prices include their dividends, the "
            "active return is flattered by the dividend yield."
        )
    if choices.risk_free:
        notes.append("Against a benchmark no cash is held, so the risk-free rate is not used.")
    return active, replace(
        choices,
        benchmark=name,
        fully_invested=True,
        risk_free=0.0,
        never=tuple(each for each in choices.never if each != name),
        asset_table=_active_assets(choices, name),
    )


def _benchmark_named(table: ReturnsTable, wanted: str) -> str:
    known = [*table.names, *([table.index.name] if table.index else [])]
    for name in sorted(known, key=lambda name: name != wanted):
        if name.casefold() == wanted.casefold():
            return name
    if names_equal_index(wanted):
        if table.moments is not None:
            raise needs_history("An equal-weighted index", _NO_INDEX)
        return EQUAL_INDEX
    similar = [] if likely_benchmarks(table) else difflib.get_close_matches(wanted, known, n=1)
    raise EngineError(
        f"The data has no benchmark named {wanted!r}.",
        *map(_tracking, [*similar, *_indices(table)][:2]),
        _NO_INDEX,
    )


def _tracking(name: str) -> Remedy:
    what = "an equal-weighted index of the data" if name == EQUAL_INDEX else name
    return Remedy.of(f"Track {what}", benchmark=name)


def _index_named(table: ReturnsTable, name: str) -> MarketIndex:
    if name not in table.names:
        return table.index if table.index and table.index.name == name else equal_index(table)
    returns = table.returns[:, table.names.index(name)]
    gaps = int(np.isnan(returns).sum())
    if gaps:
        raise EngineError(
            f"The benchmark, {name}, has no return in {periods(gaps, table.periods_per_year)} of "
            f"{table.n_periods:,}, and needs one in each.",
            _tracking(EQUAL_INDEX),
            _NO_INDEX,
        )
    return MarketIndex(name, returns, with_dividends=True)


@lru_cache(maxsize=4)
def _active_table(table: ReturnsTable, name: str) -> ReturnsTable:
    kept = np.array([each != name for each in table.names])
    if not kept.any():
        raise EngineError(
            f"{name} is the only column, so nothing is left to hold. Load more assets."
        )
    names = tuple(each for each in table.names if each != name)
    if table.moments is not None:
        active = table.moments.less(table.names.index(name))
        return replace(table, names=names, returns=table.returns[:, kept], moments=active)
    index = _index_named(table, name)
    means = None if kept.all() else table.true_mean
    return replace(
        table,
        names=names,
        returns=table.returns[:, kept] - index.returns[:, None],
        last_prices=None if table.last_prices is None else table.last_prices[kept],
        true_mean=None if means is None else means[kept] - means[~kept],
        index=index,
    )


def _active_assets(choices: Choices, name: str) -> AssetTable:
    """The asset table without the benchmark, and with expected returns above the benchmark's."""
    own = choices.asset_table.matched([name])[0].column("expected_return").get(name)
    if choices.mean == "given" and own is None:
        raise EngineError(
            "With your own expected returns, the benchmark needs one too.",
            edit_assets(f"Add a row for {name} to the asset table"),
        )
    rows = (row for row in choices.asset_table.rows if row.asset.casefold() != name.casefold())
    return AssetTable(
        tuple(
            row
            if row.expected_return is None
            else replace(row, expected_return=row.expected_return - (own or 0.0))
            for row in rows
        )
    )
