"""One HTML file that holds a portfolio, its settings, data notes, charts and certificate."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from html import escape
from typing import NamedTuple

import pandas as pd
import plotly.graph_objects as go
import plotly.io as pio

from sparse_frontier.charts.backtest import growth_figure
from sparse_frontier.charts.comparison import comparison_figure
from sparse_frontier.charts.frontiers import own_frontier_figure
from sparse_frontier.charts.portfolio import sectors_figure, weights_figure
from sparse_frontier.charts.sparsity import size_figure
from sparse_frontier.charts.theme import CHART_CONFIG, standalone
from sparse_frontier.data import ReturnsTable
from sparse_frontier.engine import Portfolio
from sparse_frontier.engine.analysis import skipped_sizes
from sparse_frontier.engine.backtest import Backtest
from sparse_frontier.study.evidence.comparison import (
    Comparison,
    against_backtest,
    cash_warning,
    caveats,
    method,
    verdict,
)
from sparse_frontier.study.evidence.own_size import Reading, held_out_rows
from sparse_frontier.study.money.advice import UNEXPLAINED, advise_orders
from sparse_frontier.study.money.withdrawal import OrdersRefusedError
from sparse_frontier.study.posing.cash_rate import cash_rate_warning
from sparse_frontier.study.posing.escapes import escape_warnings
from sparse_frontier.study.posing.frontiers import SOLVED_AT_POINTS, Frontiers
from sparse_frontier.study.posing.view import View
from sparse_frontier.study.tables import backtest
from sparse_frontier.study.tables.comparison import comparison_table
from sparse_frontier.study.tables.mandate import (
    describe_use,
    limit_uses,
    sector_weights,
    trades_table,
)
from sparse_frontier.study.tables.orders import cash_rows, change_table, trades_in_shares
from sparse_frontier.study.tables.portfolio import (
    basis_note,
    costs_table,
    figure_rows,
    figures_of,
    holdings_table,
)
from sparse_frontier.study.tables.settings import setting_rows
from sparse_frontier.study.text import describe_table, number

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


class Walked(NamedTuple):
    backtest: Backtest
    table: ReturnsTable
    hindsight: Sequence[str] = ()


class Findings(NamedTuple):
    """The parts that take searches of their own. A text says why a part is missing."""

    held_out: Reading
    frontiers: Frontiers
    backtest: Walked | str
    comparison: Comparison | str


def html_report(view: View, portfolio: Portfolio, findings: Findings) -> str:
    """A page that needs no network."""
    table, units = view.table, view.units
    holdings = holdings_table(portfolio, units)
    warnings = (
        basis_note(table, units, portfolio),
        cash_rate_warning(view.choices, portfolio, units),
    )
    sections = {
        UNEXPLAINED: _alerts(view.wealth.unexplained),
        "Portfolio": _alerts(escape_warnings(portfolio.holdings, view.choices))
        + _pairs(
            figure_rows(figures_of(view, portfolio), units)
            | held_out_rows(findings.held_out, units)
        )
        + _bullets([*portfolio.notes, *filter(None, warnings)]),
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
        "Risk and return": _frontier(view, findings.frontiers),
        "The best portfolio of each size": _sizes(view),
        "Backtest": _backtest(findings.backtest),
        "Comparison of strategies": _comparison(findings.comparison),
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
        "<footer>Figures are in-sample estimates unless marked cross-validated or backtest. "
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


def _frontier(view: View, frontiers: Frontiers) -> str:
    chart = _chart(own_frontier_figure(view, frontiers))
    if not isinstance(frontiers, tuple):
        return chart
    solved = f"{len(frontiers[0].points)} of {frontiers[0].planned} points were solved."
    return chart + _bullets([f"{SOLVED_AT_POINTS} {solved}"])


def _backtest(walked: Walked | str) -> str:
    if isinstance(walked, str):
        return _paragraphs(walked)
    found, table, hindsight = walked
    shown = backtest.without_repeats(found)
    frames = (backtest.overview_table(shown), backtest.years_table(shown, table))
    tables = (
        frame.to_html(index=False, border=0, na_rep="none", float_format="{:.1f}".format)
        for frame in frames
        if not frame.empty
    )
    return (
        _paragraphs(f"{backtest.method(found, table)} {backtest.headline(found)}")
        + _chart(growth_figure(shown, table).update_layout(height=340))
        + "<br>".join(tables)
        + _paragraphs(backtest.repeats_note(found))
        + _paragraphs(*backtest.backtest_notes(replace(found, grid=()), table, hindsight))
    )


def _comparison(found: Comparison | str) -> str:
    if isinstance(found, str):
        return _paragraphs(found)
    return (
        _paragraphs(verdict(found))
        + _chart(comparison_figure(found))
        + _table(comparison_table(found))
        + _paragraphs(str(against_backtest(found) or ""), cash_warning(found) or "")
        + _paragraphs(*caveats(found), method(found))
    )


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


def _paragraphs(*texts: str) -> str:
    return "".join(f"<p>{escape(text)}</p>" for text in texts if text)


def _chart(chart: go.Figure, with_library: bool = False) -> str:
    return pio.to_html(
        standalone(chart), CHART_CONFIG, include_plotlyjs=with_library, full_html=False
    )
