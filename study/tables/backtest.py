"""A backtest as tables of numbers, for the page and for downloads."""

from dataclasses import asdict
from typing import Any

import pandas as pd

from data import ReturnsTable
from engine.backtest import LABELS, Backtest
from engine.common import Ints

from ..units import Units

COLUMNS = {
    "sharpe": "Sharpe ratio (a year)",
    "sharpe_error": "Standard error (of the Sharpe ratio)",
    "mean_excess_return": "Mean return above cash (% a year)",
    "promised_excess_return": "Promised worst case (% a year)",
    "promises_kept": "Share of periods that reached it (0 to 1)",
    "compound_return": "Compound return (% a year)",
    "volatility": "Volatility (% a year)",
    "max_drawdown": "Worst drawdown (%)",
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


def times(table: ReturnsTable, rows: Ints) -> Any:
    """The dates of these rows, or their numbers from 1 if the data has no dates."""
    return rows + 1 if table.dates is None else table.dates[rows]


def time_title(table: ReturnsTable) -> str:
    return "Row" if table.dates is None else "Date"


def summary_table(backtest: Backtest) -> pd.DataFrame:
    rows = [{"Strategy": LABELS[key], **asdict(p)} for key, p in backtest.performance.items()]
    return pd.DataFrame(rows)[["Strategy", *COLUMNS]].rename(columns=COLUMNS)


def history_table(backtest: Backtest, table: ReturnsTable) -> pd.DataFrame:
    return pd.concat(
        pd.DataFrame(
            {
                "Strategy": LABELS[key],
                time_title(table): times(table, track.rows),
                "Return above cash (%)": track.excess,
                "Wealth (× starting wealth)": track.wealth,
                "Drawdown (%)": track.drawdown,
                "Traded (× wealth)": track.traded,
            }
        )
        for key, track in backtest.tracks.items()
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


def grid_table(backtest: Backtest, units: Units) -> pd.DataFrame:
    """Laid out like the paper's out-of-sample table."""
    return pd.DataFrame(
        {
            f"β ({units.time})": units.shown("beta", cell.beta),
            f"γ ({units.time})": units.shown("gamma", cell.gamma),
            "Rebalances": cell.robust.rebalances if cell.robust else 0,
            **{
                f"{title}, {side}": getattr(figures, field) if figures else None
                for field, title in GRID_COLUMNS.items()
                for side, figures in (("sparse", cell.sparse), ("robust", cell.robust))
            },
        }
        for cell in backtest.grid
    )
