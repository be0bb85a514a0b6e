"""One HTML file that holds a portfolio, its settings, data notes, charts and certificate."""

import uuid
from collections.abc import Iterable, Mapping
from html import escape

import pandas as pd
import plotly.graph_objects as go
import plotly.io as pio

from sparse_frontier.charts.curved_frontier import curved_figure
from sparse_frontier.charts.frontier import frontier_figure, volatility_range
from sparse_frontier.charts.portfolio import sectors_figure, weights_figure
from sparse_frontier.charts.sparsity import size_figure
from sparse_frontier.charts.theme import CHART_CONFIG
from sparse_frontier.engine import Portfolio
from sparse_frontier.engine.analysis import skipped_sizes, sparse_frontier
from sparse_frontier.study.money.advice import UNEXPLAINED, advise_orders
from sparse_frontier.study.money.withdrawal import OrdersRefusedError
from sparse_frontier.study.posing.cash_rate import cash_rate_warning
from sparse_frontier.study.posing.view import View
from sparse_frontier.study.tables.mandate import (
    describe_use,
    limit_uses,
    sector_weights,
    trades_table,
)
from sparse_frontier.study.tables.orders import cash_rows, change_table, trades_in_shares
from sparse_frontier.study.tables.portfolio import (
    costs_table,
    figure_rows,
    figures_of,
    holdings_table,
)
from sparse_frontier.study.tables.settings import setting_rows
from sparse_frontier.study.text import describe_table, number
from sparse_frontier.ui.pages.backtest.report import backtest_section
from sparse_frontier.ui.pages.backtest.running import Remembered
from sparse_frontier.ui.pages.compare.report import Section
from sparse_frontier.ui.pages.frontier.curved import SOLVED_AT_POINTS, frontier_jobs
from sparse_frontier.ui.pages.frontier.tracing import trace
from sparse_frontier.ui.pages.portfolio.held_out import held_out_rows

FRONTIER_SECONDS = 5.0
_STYLE = """
body {font: 15px/1.5 system-ui, sans-serif; color: #1c2733; max-width: 56rem; margin: 2rem auto;
      padding: 0 1rem}
h2 {margin-top: 2rem; font-size: 1.2rem}
table {border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums}
th, td {border-bottom: 1px solid #dde3e9; padding: .3rem .6rem; text-align: right}
tr > :first-child {text-align: left}
section {break-inside: avoid}
.alert {background: #fff4e0; border-left: 4px solid #b35c00; padding: .5rem .8rem}
footer {margin-top: 2rem; color: #5c6773}
"""


def html_report(
    view: View,
    portfolio: Portfolio,
    backtests: Remembered | None = None,
    comparison: Section | None = None,
) -> str:
    """`backtests` are those that this tab has run already."""
    table, units = view.table, view.units
    holdings = holdings_table(portfolio, units)
    sections = {
        UNEXPLAINED: _alerts(view.wealth.unexplained),
        "Portfolio": _pairs(
            figure_rows(figures_of(view, portfolio), units) | held_out_rows(view, portfolio)
        )
        + _bullets(
            [*portfolio.notes, *filter(None, [cash_rate_warning(view.choices, portfolio, units)])]
        ),
        "Holdings": _chart(
            weights_figure(portfolio.holdings, None, 400, portfolio.constraints.mandate),
            with_library=True,
        )
        + _table(holdings),
        "Limits of the mandate": _pairs(
            {str(use.limit): describe_use(use) for use in limit_uses(portfolio)}
        ),
        "Exposure by sector": _sectors(view, portfolio),
        "Trades from the current holdings": _table(
            trades_table(portfolio.holdings, view.choices.asset_table)
        ),
        "Orders": _orders(view, portfolio),
        "Risk and return": _frontier(view, portfolio),
        "The best portfolio of each size": _sizes(view),
        "Backtest": backtest_section(view, backtests or Remembered(), _chart),
        "Comparison of recipes": comparison(_chart) if comparison else "",
        "Settings": _pairs(setting_rows(view.choices, units)),
        "What the restrictions cost": _table(costs_table(view.lifted, portfolio, units))
        if view.lifted
        else "",
        "Certificate": _pairs(_certificate(view, portfolio)),
        "Data": _bullets(
            [
                describe_table(table),
                *(each.problem for each in table.cautions),
                *table.notes,
                *view.notes,
                *view.market.notes,
            ]
        ),
    }
    title = escape(f"Sparse Frontier: {table.title or 'portfolio'}")
    body = "\n".join(
        f"<section><h2>{name}</h2>{part}</section>" for name, part in sections.items() if part
    )
    return (
        f'<!doctype html>\n<html lang="en"><head><meta charset="utf-8"><title>{title}</title>'
        '<meta name="viewport" content="width=device-width">'
        f"<style>{_STYLE}</style></head>\n<body><h1>{title}</h1>\n{body}\n"
        "<footer>Figures are in-sample estimates unless marked held-out or backtest. "
        "This is not investment advice.</footer>"
        "</body></html>\n"
    )


def _orders(view: View, portfolio: Portfolio) -> str:
    try:
        advice = advise_orders(portfolio, view.wealth, view.choices)
    except OrdersRefusedError as error:
        return _alerts([f"There are no orders. {error}"])
    found = advice.orders
    if found is None:
        return _alerts(advice.notes)
    above = [f"{UNEXPLAINED}: {sentence}" for sentence in advice.unexplained]
    above += [warning.text for warning in advice.warnings]
    changes = change_table(found, view.choices.asset_table, view.units)
    tables = _table(trades_in_shares(found)), _pairs(cash_rows(found)), _table(changes)
    return _alerts(above) + "<br>".join(tables) + _bullets(advice.notes)


def _sectors(view: View, portfolio: Portfolio) -> str:
    nets = sector_weights(portfolio.holdings, view.choices.asset_table)
    return _chart(sectors_figure(nets, portfolio.constraints.mandate)) if any(nets.values()) else ""


def _frontier(view: View, portfolio: Portfolio) -> str:
    if view.per_goal:
        jobs = frontier_jobs(view)
        trace(jobs, FRONTIER_SECONDS, uuid.uuid4().hex)
        sparse, dense = (job.frontier(view.units.years) for job in jobs)
        note = f"{SOLVED_AT_POINTS} {len(sparse.points)} of {sparse.planned} points were solved."
        return _chart(curved_figure(sparse, dense, portfolio, view.units)) + _bullets([note])
    edge = volatility_range(view.market, portfolio, close=False)
    pieces = sparse_frontier(view.sharpe_path, view.setting, edge)
    gamma = view.setting.model.gamma
    return _chart(frontier_figure(view.sharpe_path, gamma, pieces, portfolio, edge, view.units))


def _sizes(view: View) -> str:
    if not view.path.sizes:
        return ""
    skipped = skipped_sizes(view.path, view.setting)
    return _chart(size_figure(view, skipped))


def _certificate(view: View, portfolio: Portfolio) -> dict[str, str]:
    return {
        "Status": "proven optimal" if portfolio.proven else "best found, not proven",
        f"Objective, lower is better ({view.beta_unit})": number(portfolio.objective, 9),
        f"Lower bound on any portfolio ({view.beta_unit})": number(portfolio.lower_bound, 9),
        "Gap": f"{number(100 * portfolio.gap)}%",
        "Sizes proven": f"{view.path.proven[1:].sum()} of {view.path.max_size}",
        "Data fingerprint": view.table.digest[:16],
    }


def _pairs(rows: Mapping[str, str]) -> str:
    return pd.DataFrame(rows.items()).to_html(index=False, header=False, border=0) if rows else ""


def _table(frame: pd.DataFrame) -> str:
    html = frame.to_html(index=False, border=0, float_format=lambda value: number(value, 4))
    return "" if frame.empty else html


def _alerts(lines: Iterable[str]) -> str:
    return "".join(f'<p class="alert">{escape(line)}</p>' for line in lines)


def _bullets(lines: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(line)}</li>' for line in lines)}</ul>"


def _chart(chart: go.Figure, with_library: bool = False) -> str:
    # The dashboard's template holds placeholder colours that only Streamlit replaces.
    content = chart.to_dict()
    content["layout"]["template"] = pio.templates["plotly_white"].to_plotly_json()
    return pio.to_html(
        content, CHART_CONFIG, include_plotlyjs=with_library, full_html=False, validate=False
    )
