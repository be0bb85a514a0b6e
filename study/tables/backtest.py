"""A backtest as tables of numbers, for the page and for downloads."""

from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from data import ReturnsTable
from data.common import count
from engine.backtest import LABELS, Backtest, Performance, Track
from engine.common import Ints

from ..text import number, percent
from ..units import Units

COLUMNS = {
    "sharpe": "Sharpe ratio (a year)",
    "sharpe_error": "Standard error (of the Sharpe ratio)",
    "mean_excess_return": "Mean return above cash (% a year)",
    "promised_excess_return": "Promised worst case (% a year)",
    "realised_excess_return": "Realised in the same windows (% a year)",
    "promises_kept": "Share of periods that reached it (0 to 1)",
    "compound_return": "Compound return (% a year)",
    "volatility": "Volatility (% a year)",
    "max_drawdown": "Worst drawdown (%)",
    "expected_shortfall": "Expected shortfall (% a row)",
    "turnover": "Turnover (× wealth a year)",
    "mean_leverage": "Mean leverage (× wealth)",
    "max_leverage": "Greatest leverage (× wealth)",
    "mean_assets": "Mean holdings",
    "rebalances": "Rebalances",
    "cash_windows": "Windows in cash",
    "infeasible_windows": "Windows infeasible",
    "unproven_windows": "Windows not proven",
}
GRID_COLUMNS = {
    "sharpe": "Sharpe (a year)",
    "mean_excess_return": "Return (% a year)",
    "mean_assets": "Holdings",
}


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
    "Return,": "Active return,",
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


def labelled_tracks(backtest: Backtest) -> dict[str, Track]:
    """The strategies, and the benchmark if there is one."""
    tracks = {LABELS[key]: track for key, track in backtest.tracks.items()}
    if backtest.benchmark is not None:
        tracks[benchmark_label(backtest)] = backtest.benchmark
    return tracks


def headline(backtest: Backtest) -> str:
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
    rows = [{"Strategy": LABELS[key], **asdict(p)} for key, p in backtest.performance.items()]
    titles = {field: worded(title, backtest) for field, title in COLUMNS.items()}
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
        {
            f"β ({units.time})": units.shown("beta", cell.beta),
            f"γ ({units.time})": units.shown("gamma", cell.gamma),
            "Rebalances": cell.robust.rebalances if cell.robust else 0,
            **{
                f"{worded(title, backtest)}, {side}": getattr(figures, field) if figures else None
                for field, title in GRID_COLUMNS.items()
                for side, figures in (("sparse", cell.sparse), ("robust", cell.robust))
            },
        }
        for cell in backtest.grid
    )
