"""A backtest as tables, notes and JSON, for the page, the command and downloads alike."""

from collections.abc import Iterable
from dataclasses import asdict, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sparse_frontier.data import ReturnsTable
from sparse_frontier.data.common import count
from sparse_frontier.engine.backtest import (
    GRID_WARNING,
    LABELS,
    Backtest,
    Cell,
    Performance,
    Track,
    compound_return,
)
from sparse_frontier.engine.common import Ints
from sparse_frontier.study.evidence.plans import survivorship_warning
from sparse_frontier.study.posing.cash_rate import backtest_cash_warning
from sparse_frontier.study.text import number, percent, periods
from sparse_frontier.study.units import Units


class Column(NamedTuple):
    title: str
    spec: str  # the format of its figures


# By the fields of `Performance`.
COLUMNS = {
    "sharpe": Column("Sharpe ratio (a year)", ".4f"),
    "sharpe_error": Column("Standard error (of the Sharpe ratio)", ".4f"),
    "mean_excess_return": Column("Mean return above cash (% a year)", ".4g"),
    "promised_excess_return": Column("Promised worst case (% a year)", ".4g"),
    "realised_excess_return": Column("Realised in the same windows (% a year)", ".4g"),
    "promises_kept": Column("Share of periods that reached it (0 to 1)", ".2f"),
    "compound_return": Column("Compound return (% a year)", ".4g"),
    "volatility": Column("Volatility (% a year)", ".4g"),
    "max_drawdown": Column("Max drawdown (%)", ".3g"),
    "expected_shortfall": Column("CVaR (% a period)", ".3g"),
    "turnover": Column("Turnover (× wealth a year)", ".3g"),
    "mean_leverage": Column("Mean leverage (× wealth)", ".3g"),
    "max_leverage": Column("Max leverage (× wealth)", ".3g"),
    "mean_assets": Column("Mean holdings", ".3f"),
    "rebalances": Column("Rebalances", ".0f"),
    "cash_windows": Column("Windows in cash", ".0f"),
    "infeasible_windows": Column("Windows infeasible", ".0f"),
    "unproven_windows": Column("Windows not proven", ".0f"),
}
GRID_COLUMNS = {
    "sharpe": Column("Sharpe (a year)", ".4f"),
    "mean_excess_return": Column("Return (% a year)", ".4f"),
    "mean_assets": Column("Holdings", ".3f"),
}
GRID_SIDES = ("sparse", "robust")
# The format of each column of `summary_table` after the first, and of each of `grid_table`.
SUMMARY_SPECS = tuple(column.spec for column in COLUMNS.values())
GRID_SPECS = (".4g", ".4g", ".0f", *(x.spec for x in GRID_COLUMNS.values() for _ in GRID_SIDES))

_AGAINST_A_BENCHMARK = {
    "Sharpe ratio": "Information ratio",
    "the Information": "the information",
    "Sharpe": "Information ratio",
    "Return above cash": "Active return",
    "return above cash": "active return",
    "returns above cash": "active returns",
    "Above cash": "Active return",
    "above cash": "above the benchmark",
    "Return (": "Active return (",
    "Volatility": "Tracking error",
}


def worded(text: str, backtest: Backtest) -> str:
    """A heading of ours, as it reads when there is a benchmark."""
    if backtest.plan.benchmark:
        for plain, tracking in _AGAINST_A_BENCHMARK.items():
            text = text.replace(plain, tracking)
    return text


def benchmark_label(backtest: Backtest) -> str:
    return f"Benchmark ({backtest.plan.benchmark})"


def repeated_strategies(backtest: Backtest) -> list[str]:
    """The keys of the optimised strategies that held just what the robust one did."""
    robust = backtest.tracks["robust"]

    def repeats(track: Track) -> bool:
        return np.array_equal(track.starts, robust.starts) and all(
            np.array_equal(own.assets, other.assets)
            and np.allclose(own.weights, other.weights, rtol=1e-9, atol=0.0)
            for own, other in zip(robust.decisions, track.decisions, strict=True)
        )

    return [key for key in ("sparse", "all_assets") if repeats(backtest.tracks[key])]


def without_repeats(backtest: Backtest) -> Backtest:
    """The backtest as its tables and charts show it to a reader. JSON and files have it whole."""
    repeated = repeated_strategies(backtest)
    return replace(
        backtest,
        tracks={key: x for key, x in backtest.tracks.items() if key not in repeated},
        performance={key: x for key, x in backtest.performance.items() if key not in repeated},
    )


def repeats_note(backtest: Backtest) -> str:
    """A sentence on what `without_repeats` leaves out. Empty if that is nothing."""
    names = " and ".join(f"“{LABELS[key]}”" for key in repeated_strategies(backtest))
    return names and f"Not shown: {names}, with the same holdings as “{LABELS['robust']}”."


def promise_basis(backtest: Backtest) -> str:
    """A sentence, if the promises rest on other means than each window's own. Else empty."""
    plan = backtest.plan
    basis = Units("year", plan.periods_per_year, mean=plan.estimator.mean).basis
    return basis and f"Promised returns rest on {basis} means. Realised returns are historical."


def labelled_tracks(backtest: Backtest) -> dict[str, Track]:
    """The strategies, and the benchmark if there is one."""
    tracks = {LABELS[key]: track for key, track in backtest.tracks.items()}
    if backtest.benchmark is not None:
        tracks[benchmark_label(backtest)] = backtest.benchmark
    return tracks


def method(backtest: Backtest, table: ReturnsTable) -> str:
    """A sentence on the dates, the rules and the benchmark."""
    rules = backtest.plan.rules
    rows = backtest.tracks["equal_weights"].rows
    span = f"from {_when(table, rows[0])} to {_when(table, rows[-1])}"
    against = f", against {backtest.plan.benchmark}" if backtest.plan.benchmark else ""
    return (
        f"{count(backtest.rebalances, 'rebalance')} {span}{against}. The lookback is "
        f"{periods(rules.window, table.periods_per_year)}, and each portfolio is held for "
        f"{periods(rules.hold, table.periods_per_year)}, with "
        f"{'drifting' if rules.drift else 'constant'} weights and trades at {rules.cost:g} basis "
        "points."
    )


def benchmark_summary(backtest: Backtest) -> str | None:
    """A sentence on how the benchmark itself did, if there is one."""
    figures = _benchmark_figures(backtest)
    if figures is None:
        return None
    return (
        f"The benchmark, {figures['name']}, compounded at {figures['compound_return']:.4g}% a "
        f"year, with a worst drawdown of {figures['max_drawdown']:.3g}%."
    )


def _benchmark_figures(backtest: Backtest) -> dict[str, Any] | None:
    if backtest.benchmark is None:
        return None
    return {
        "name": backtest.plan.benchmark,
        "compound_return": compound_return(backtest.benchmark),
        "max_drawdown": float(backtest.benchmark.drawdown.max()),
    }


def backtest_notes(
    backtest: Backtest, table: ReturnsTable, earlier: Iterable[str] = ()
) -> list[str]:
    """All that the reader should know, with the `earlier` notes on reading the data."""
    survivorship = survivorship_warning(table)
    notes = [survivorship] if survivorship else []
    notes += filter(None, [backtest_cash_warning(backtest)])
    notes += dict.fromkeys([*earlier, *backtest.notes])
    notes += filter(None, [promise_basis(backtest)])
    if backtest.grid:
        notes.append(GRID_WARNING)
    return notes


def backtest_payload(
    backtest: Backtest, table: ReturnsTable, units: Units, earlier: Iterable[str] = ()
) -> dict[str, object]:
    """The command's JSON. Results are per year, and the grid's β and γ are in `units`."""
    exits = exits_table(backtest, table)
    return {
        "rebalances": backtest.rebalances,
        "skipped": backtest.skipped,
        "unproven": backtest.unproven,
        "window": backtest.plan.rules.window,
        "hold": backtest.plan.rules.hold,
        "strategies": {key: asdict(figures) for key, figures in backtest.performance.items()},
        "grid": [asdict(_in_units(cell, units)) for cell in backtest.grid],
        "years": calendar_years(backtest, table),
        "benchmark": _benchmark_figures(backtest),
        "eligible": backtest.n_eligible.tolist(),
        "exits": [
            {"asset": asset, "last_price": when, "weight": weight / 100}
            for asset, when, weight in exits.itertuples(index=False)
        ],
        "seconds": backtest.seconds,
        "notes": backtest_notes(backtest, table, earlier),
    }


def headline(backtest: Backtest) -> str:
    """How many windows were proven, and whether robustness helped."""
    proof = f"{backtest.unproven} not proven" if backtest.unproven else "all proven"
    skipped = f", {backtest.skipped} more skipped" if backtest.skipped else ""
    stuck = backtest.performance["robust"].infeasible_windows
    kept = f", {stuck} with no feasible portfolio" if stuck else ""
    windows = count(backtest.rebalances, "window")
    return f"{windows}, {proof}{kept}{skipped}. {backtest.verdict or ''}"


def overview_table(backtest: Backtest) -> pd.DataFrame:
    """The main figures of each strategy, as text."""
    mandate = bool(backtest.plan.constraints.mandate)
    rows = [
        {"Per year": LABELS[key], **_overview(p, mandate)}
        for key, p in backtest.performance.items()
    ]
    return pd.DataFrame(rows).rename(columns=lambda title: worded(title, backtest))


def _overview(p: Performance, mandate: bool) -> dict[str, str]:
    sharpe = "none" if p.sharpe is None else f"{p.sharpe:.2f} ± {p.sharpe_error:.2f}"
    idle, windows = ("Infeasible", p.infeasible_windows) if mandate else ("In cash", p.cash_windows)
    return {
        "Sharpe ratio": sharpe.replace("-", "−"),
        "Above cash": percent(p.mean_excess_return),
        "Volatility": percent(p.volatility),
        "Drawdown": percent(p.max_drawdown),
        "Turnover": f"{number(p.turnover, 2)}×",
        "Leverage": f"{number(p.mean_leverage, 2)}×",
        "Holdings": f"{p.mean_assets:.1f}",
        idle: f"{windows} of {p.rebalances}",
    }


def times(table: ReturnsTable, rows: Ints) -> Any:
    """The dates of these rows, or their numbers from 1 if the data has no dates."""
    return rows + 1 if table.dates is None else table.dates[rows]


def time_title(table: ReturnsTable) -> str:
    return "Row" if table.dates is None else "Date"


def summary_table(backtest: Backtest) -> pd.DataFrame:
    """Every figure of each strategy, as numbers."""
    rows = [{"Strategy": LABELS[key], **asdict(p)} for key, p in backtest.performance.items()]
    titles = {field: worded(column.title, backtest) for field, column in COLUMNS.items()}
    return pd.DataFrame(rows)[["Strategy", *COLUMNS]].rename(columns=titles)


def calendar_years(backtest: Backtest, table: ReturnsTable) -> list[dict[str, Any]]:
    """Each year's whole return in percent, over the rows held in it. It needs dates."""
    if table.dates is None:
        return []
    year_of = table.dates.year.to_numpy()
    tracks = backtest.tracks | ({"benchmark": backtest.benchmark} if backtest.benchmark else {})
    rows = np.unique(np.concatenate([track.rows for track in tracks.values()]))

    def gain(track: Track, year: int) -> float | None:
        returns = track.total[year_of[track.rows] == year]
        return 100 * (float(np.prod(1 + returns / 100)) - 1) if returns.size else None

    return [
        {
            "year": year,
            "first": f"{table.dates[rows[year_of[rows] == year][0]]:%Y-%m-%d}",
            "last": f"{table.dates[rows[year_of[rows] == year][-1]]:%Y-%m-%d}",
            "returns": {key: gain(track, year) for key, track in tracks.items()},
        }
        for year in np.unique(year_of[rows]).tolist()
    ]


def years_table(backtest: Backtest, table: ReturnsTable) -> pd.DataFrame:
    """`calendar_years`, with a column for each strategy. It is empty without dates."""
    labels = LABELS | {"benchmark": benchmark_label(backtest)}
    return pd.DataFrame(
        {
            "Year": str(year["year"]),
            "Held": " to ".join(f"{pd.Timestamp(year[end]):%d %b}" for end in ("first", "last")),
            **{f"{labels[key]}, %": gain for key, gain in year["returns"].items()},
        }
        for year in calendar_years(backtest, table)
    )


def history_table(backtest: Backtest, table: ReturnsTable) -> pd.DataFrame:
    """One row for each strategy and row held."""
    return pd.concat(
        pd.DataFrame(
            {
                "Strategy": label,
                time_title(table): times(table, track.rows),
                worded("Return above cash (%)", backtest): track.excess,
                "Wealth (× starting wealth)": track.wealth,
                "Drawdown (%)": track.drawdown,
                "Traded (× wealth)": track.traded,
            }
        )
        for label, track in labelled_tracks(backtest).items()
    )


def weights_table(backtest: Backtest, table: ReturnsTable) -> pd.DataFrame:
    """One row for each position bought. Windows in cash have none."""
    rows = [
        (LABELS[key], when, backtest.names[asset], weight)
        for key, track in backtest.tracks.items()
        for when, decision in zip(times(table, track.starts), track.decisions, strict=True)
        for asset, weight in zip(decision.assets, decision.weights, strict=True)
    ]
    return pd.DataFrame(
        rows, columns=["Strategy", "Held from", "Asset", "Weight (fraction of wealth)"]
    )


def exits_table(backtest: Backtest, table: ReturnsTable) -> pd.DataFrame:
    """The robust strategy's holdings that were sold because their prices stopped."""
    rows = [
        (backtest.names[each.asset], _when(table, each.row - 1), 100 * each.weight)
        for each in backtest.tracks["robust"].exits
    ]
    return pd.DataFrame(rows, columns=["Asset", "Last price", "Weight then (%)"])


def _when(table: ReturnsTable, row: int) -> str:
    return f"row {row + 1}" if table.dates is None else f"{table.dates[row]:%Y-%m-%d}"


def grid_table(backtest: Backtest, units: Units) -> pd.DataFrame:
    """Laid out like the paper's out-of-sample table."""
    return pd.DataFrame(
        _grid_row(_in_units(cell, units), backtest, units) for cell in backtest.grid
    )


def _grid_row(cell: Cell, backtest: Backtest, units: Units) -> dict[str, float | None]:
    row: dict[str, float | None] = {
        f"β ({units.time})": cell.beta,
        f"γ ({units.time})": cell.gamma,
        "Rebalances": cell.robust.rebalances if cell.robust else 0,
    }
    for field, column in GRID_COLUMNS.items():
        for side in GRID_SIDES:
            figures = getattr(cell, side)
            title = f"{worded(column.title, backtest)}, {side}"
            row[title] = getattr(figures, field) if figures else None
    return row


def _in_units(cell: Cell, units: Units) -> Cell:
    """β and γ as they were given, without the rounding noise of the way to years and back."""
    beta = float(f"{units.shown('beta', cell.beta):.13g}")
    gamma = float(f"{units.shown('gamma', cell.gamma):.13g}")
    return replace(cell, beta=beta, gamma=gamma)
