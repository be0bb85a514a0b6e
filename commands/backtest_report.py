"""A backtest as text and as JSON."""

from dataclasses import asdict

import pandas as pd

from data import ReturnsTable
from data.common import ChangingTable
from engine.backtest import GRID_WARNING, LABELS, Backtest, Cell, Performance, compound_return
from engine.market import Per, periods_in, scale_rate, scale_root
from study.plans import survivorship_warning
from study.tables.backtest import calendar_years, exits_table, worded, years_table

from .report import Report, frame_text, text_table, with_notes

# Each line of the summary: its label, the field of `Performance`, and a format.
LINES = (
    ("Sharpe ratio", "sharpe", ".4f"),
    ("  standard error", "sharpe_error", ".4f"),
    ("Mean return above cash, %", "mean_excess_return", ".4g"),
    ("  promised worst case, %", "promised_excess_return", ".4g"),
    ("  realised in those windows, %", "realised_excess_return", ".4g"),
    ("  periods that reached it", "promises_kept", ".0%"),
    ("Compound return, %", "compound_return", ".4g"),
    ("Volatility, %", "volatility", ".4g"),
    ("Worst drawdown, %", "max_drawdown", ".3g"),
    ("Expected shortfall, % a row", "expected_shortfall", ".3g"),
    ("Turnover, × wealth", "turnover", ".3g"),
    ("Mean leverage", "mean_leverage", ".3g"),
    ("Greatest leverage", "max_leverage", ".3g"),
    ("Mean holdings", "mean_assets", ".3f"),
    ("Windows in cash", "cash_windows", "d"),
    ("Windows infeasible", "infeasible_windows", "d"),
    ("Windows not proven", "unproven_windows", "d"),
)
GRID_COLUMNS = (
    ("Sharpe", "sharpe", ".4f"),
    ("Return, %", "mean_excess_return", ".4g"),
    ("Holdings", "mean_assets", ".3f"),
)


def backtest_report(result: Backtest, table: ReturnsTable, per: Per, notes: list[str]) -> Report:
    """Results are per year. The grid's β and γ are shown as they were given, in the unit `per`."""
    per_year = result.plan.periods_per_year
    years = periods_in(per, per_year) / per_year
    grid = [_as_given(cell, years) for cell in result.grid]
    exits = exits_table(result, table)
    notes = [
        *filter(None, [survivorship_warning(table)]),
        *notes,
        *result.notes,
        *([GRID_WARNING] if grid else []),
    ]
    payload: dict[str, object] = {
        "rebalances": result.rebalances,
        "skipped": result.skipped,
        "unproven": result.unproven,
        "window": result.plan.rules.window,
        "hold": result.plan.rules.hold,
        "strategies": {key: asdict(figures) for key, figures in result.performance.items()},
        "grid": [asdict(cell) for cell in grid],
        "years": calendar_years(result, table),
        "benchmark": _benchmark(result),
        "eligible": result.n_eligible.tolist(),
        "exits": [
            {"asset": asset, "last_price": when, "weight": weight / 100}
            for asset, when, weight in exits.itertuples(index=False)
        ],
        "seconds": result.seconds,
        "notes": notes,
    }
    parts = [_heading(result, table), _summary(result), _benchmark_line(result), result.verdict]
    parts += [_years(result, table), _grid(result, grid, per)]
    if table.ragged and isinstance(table, ChangingTable):
        parts.append(
            f"From {result.n_eligible.min()} to {result.n_eligible.max()} assets were eligible."
        )
        parts.append(frame_text(exits.round(2).astype(str)) if len(exits) else None)
    return Report(payload, with_notes("\n\n".join(filter(None, parts)), notes))


def _benchmark(result: Backtest) -> dict[str, object] | None:
    if result.benchmark is None:
        return None
    return {
        "name": result.plan.benchmark,
        "compound_return": compound_return(result.benchmark),
        "max_drawdown": float(result.benchmark.drawdown.max()),
    }


def _benchmark_line(result: Backtest) -> str | None:
    line = (
        "The benchmark, {name}, compounded at {compound_return:.4g}% a year, with a worst "
        "drawdown of {max_drawdown:.3g}%."
    )
    return line.format_map(figures) if (figures := _benchmark(result)) else None


def _years(result: Backtest, table: ReturnsTable) -> str | None:
    frame = years_table(result, table)
    rows = [
        (year, held, *("-" if pd.isna(gain) else f"{gain:.2f}" for gain in gains))
        for year, held, *gains in frame.itertuples(index=False)
    ]
    return text_table([tuple(frame), *rows], "<<".ljust(frame.shape[1], ">")) if rows else None


def _as_given(cell: Cell, years: float) -> Cell:
    beta, gamma = scale_rate(cell.beta, years), scale_root(cell.gamma, years)
    return Cell(float(f"{beta:.13g}"), float(f"{gamma:.13g}"), cell.robust, cell.sparse)


def _heading(result: Backtest, table: ReturnsTable) -> str:
    rules, rows = result.plan.rules, result.tracks["equal_weights"].rows
    span = ""
    if table.dates is not None:
        span = f" from {table.dates[rows[0]]:%Y-%m-%d} to {table.dates[rows[-1]]:%Y-%m-%d}"
    return (
        f"{result.rebalances} rebalances{span}: {rules.window} rows in, {rules.hold} out, "
        f"{'drifting' if rules.drift else 'constant'} weights, trades at {rules.cost:g} basis "
        f"points. Took {result.seconds:.2f} s."
    )


def _summary(result: Backtest) -> str:
    rows = [("Per year", *LABELS.values())]
    for label, field, spec in LINES:
        figures = (_figure(result.performance[key], field, spec) for key in LABELS)
        rows.append((worded(label, result), *figures))
    return text_table(rows, "<>>>>")


def _grid(result: Backtest, grid: list[Cell], per: Per) -> str | None:
    if not grid:
        return None
    rows = [
        (
            "β",
            "γ",
            "",
            *(worded(text, result) for title, _, _ in GRID_COLUMNS for text in (title, title)),
        ),
        (f"per {per}", f"per {per}", "Rebalances", *["sparse", "robust"] * len(GRID_COLUMNS)),
    ]
    for cell in grid:
        pair = (cell.sparse, cell.robust)
        figures = [_figure(side, field, spec) for _, field, spec in GRID_COLUMNS for side in pair]
        dates = _figure(cell.robust, "rebalances", "d")
        rows.append((f"{cell.beta:g}", f"{cell.gamma:g}", dates, *figures))
    return text_table(rows, ">" * len(rows[0]))


def _figure(figures: Performance | None, field: str, spec: str) -> str:
    value = None if figures is None else getattr(figures, field)
    return "-" if value is None else format(value, spec)
