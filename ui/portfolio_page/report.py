"""One HTML file that holds a portfolio, its settings, data notes, charts and certificate."""

from collections.abc import Iterable, Mapping
from html import escape

import pandas as pd
import plotly.graph_objects as go
import plotly.io as pio

from engine import Portfolio
from engine.analysis import skipped_sizes, sparse_frontier
from study.tables.portfolio import costs_table, figure_rows, figures_of, holdings_table
from study.tables.settings import setting_rows
from study.text import describe_table, number
from study.view import View
from ui.components.theme import CHART_CONFIG
from ui.frontier_page.figures import frontier_figure, volatility_range
from ui.portfolio_page.figures import weights_figure
from ui.sparsity_page.figures import sharpe_figure

_STYLE = """
body {font: 15px/1.5 system-ui, sans-serif; color: #1c2733; max-width: 56rem; margin: 2rem auto;
      padding: 0 1rem}
h2 {margin-top: 2rem; font-size: 1.2rem}
table {border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums}
th, td {border-bottom: 1px solid #dde3e9; padding: .3rem .6rem; text-align: right}
tr > :first-child {text-align: left}
section {break-inside: avoid}
footer {margin-top: 2rem; color: #5c6773}
"""


def html_report(view: View, portfolio: Portfolio) -> str:
    table, units = view.table, view.units
    holdings = holdings_table(portfolio, units)
    sections = {
        "Portfolio": _pairs(figure_rows(figures_of(view, portfolio), units))
        + _bullets(portfolio.notes),
        "Holdings": _chart(weights_figure(portfolio.holdings, height=400), with_library=True)
        + _table(holdings),
        "Risk and return": _frontier(view, portfolio),
        "The best Sharpe ratio of each size": _sharpe_path(view, portfolio),
        "Settings": _pairs(setting_rows(view.choices, units)),
        "What the restrictions cost": _table(costs_table(view.lifted, portfolio, units))
        if view.lifted
        else "",
        "Certificate": _pairs(_certificate(view, portfolio)),
        "Data": _bullets([describe_table(table), *table.notes, *view.market.notes]),
    }
    title = escape(f"Sparse Frontier: {table.title or 'portfolio'}")
    body = "\n".join(
        f"<section><h2>{name}</h2>{part}</section>" for name, part in sections.items() if part
    )
    return (
        f'<!doctype html>\n<html lang="en"><head><meta charset="utf-8"><title>{title}</title>'
        '<meta name="viewport" content="width=device-width">'
        f"<style>{_STYLE}</style></head>\n<body><h1>{title}</h1>\n{body}\n"
        "<footer>Every figure is an in-sample estimate. This is not investment advice.</footer>"
        "</body></html>\n"
    )


def _frontier(view: View, portfolio: Portfolio) -> str:
    edge = volatility_range(view.market, portfolio, close=False)
    pieces = sparse_frontier(view.sharpe_path, view.setting, edge)
    gamma = view.setting.model.gamma
    return _chart(frontier_figure(view.sharpe_path, gamma, pieces, portfolio, edge, view.units))


def _sharpe_path(view: View, portfolio: Portfolio) -> str:
    if not view.path.sizes:
        return ""
    skipped = skipped_sizes(view.path, view.setting)
    return _chart(sharpe_figure(view.sharpe_path, skipped, portfolio, view.units))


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
    return pd.DataFrame(rows.items()).to_html(index=False, header=False, border=0)


def _table(frame: pd.DataFrame) -> str:
    return frame.to_html(index=False, border=0, float_format=lambda value: number(value, 4))


def _bullets(lines: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(line)}</li>' for line in lines)}</ul>"


def _chart(chart: go.Figure, with_library: bool = False) -> str:
    # The dashboard's template holds placeholder colours that only Streamlit replaces.
    content = chart.to_dict()
    content["layout"]["template"] = pio.templates["plotly_white"].to_plotly_json()
    return pio.to_html(
        content, CHART_CONFIG, include_plotlyjs=with_library, full_html=False, validate=False
    )
