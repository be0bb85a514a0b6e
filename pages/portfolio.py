"""The portfolio that the controls select, and the ways to take it away."""

import streamlit as st

from ui.page import download_csv, page_header
from ui.portfolio_page import overview, pinning
from ui.portfolio_page.order_list import draw_order_list
from ui.portfolio_page.report import html_report
from ui.portfolio_page.tables import holdings_table
from ui.view import current_view, require_portfolio

FORMULAS = r"""
The weights are $x$, the estimated mean returns above cash $r$, and their covariance $D$. The true
means may lie anywhere in an ellipsoid of radius $\gamma$ around $r$, so the worst-case return above
cash is $r'x - \gamma\sqrt{x'Dx}$. Each of the $\|x\|_0$ holdings costs $\beta$.

**Most return (P2):** $\;\max\; r'x - \gamma\sqrt{x'Dx} - \beta\|x\|_0\;$ subject to
$\;\sqrt{x'Dx} \le T$

**Least risk (P1):** $\;\min\; x'Dx + \beta\|x\|_0\;$ subject to
$\;r'x - \gamma\sqrt{x'Dx} \ge \bar r$, the target less the risk-free rate

Both hold the best-Sharpe-ratio mix of the chosen assets, and differ only in how much of it. What is
not invested, $1 - \sum_i x_i$, is cash. Asset $i$'s share of risk is $x_i (Dx)_i \,/\, x'Dx$.
"""

page_header(
    "Portfolio",
    "The few assets that do best when their estimated returns may be wrong. "
    "Move **β** to hold more or fewer.",
    FORMULAS,
)
view = current_view(price_restrictions=True)
portfolio = require_portfolio(view)
pin = pinning.current_pin()

overview.draw_headline(view, portfolio)
overview.draw_notes(view, portfolio)
overview.draw_holdings(view, portfolio, pin.figures.holdings if pin else None)
overview.draw_exposure(view, portfolio)

with st.container(horizontal=True):
    pinning.draw_pin_button(view, portfolio)
    draw_order_list(view, portfolio)
    download_csv("Weights", lambda: holdings_table(portfolio, view.units), "weights.csv")
    st.download_button(
        "Report",
        lambda: html_report(view, portfolio),
        "report.html",
        "text/html",
        on_click="ignore",
        icon=":material/download:",
    )

pinning.draw_comparison(view, portfolio)
overview.draw_costs(view, portfolio)
