"""Below the cards: the holdings, and what to do next."""

import plotly.graph_objects as go
import streamlit as st

from sparse_frontier.charts.portfolio import sectors_figure, weights_figure
from sparse_frontier.engine import Portfolio
from sparse_frontier.engine.analysis import fully_invested_budget
from sparse_frontier.study.posing.cash_rate import cash_rate_warning
from sparse_frontier.study.posing.view import View
from sparse_frontier.study.tables.mandate import (
    current_weights,
    sector_weights,
    trades,
    trades_table,
)
from sparse_frontier.study.tables.portfolio import costs_table, holdings_table
from sparse_frontier.study.text import number, percent, share
from sparse_frontier.ui.components.cash_rate import draw_cash_warning
from sparse_frontier.ui.components.escaping import escape_markdown
from sparse_frontier.ui.components.notices import Level, add_notice
from sparse_frontier.ui.components.page import show_chart
from sparse_frontier.ui.state.tab import choose, current_choices

HEIGHT = 340
ROOMY_ROWS, TIGHT_ROWS = 8, 11  # how many rows of the table fit in that height
TIGHT_ROW_HEIGHT = 26


def draw_notes(view: View, portfolio: Portfolio) -> None:
    slot = st.empty()  # holds the place, so that what follows is not drawn afresh
    if not portfolio.holdings:
        slot.info(f"**All cash.** {_why_all_cash(view)}", icon=":material/savings:")
    elif warning := cash_rate_warning(view.choices, portfolio, view.units):
        draw_cash_warning(" ".join([warning, *portfolio.notes]))
    else:
        for note in portfolio.notes:
            add_notice(Level.WARNING, note)


def _why_all_cash(view: View) -> str:
    if view.choices.least_risk:
        return "Nothing in the mandate makes you invest. Set a target, or be fully invested."
    if len(view.intervals) > 1:
        return f"No holding earns its cost. Lower β below {number(view.intervals[0].low)}."
    if view.per_goal:
        notes = view.portfolio.notes if view.portfolio else ()
        return " ".join(notes) or "In the worst case nothing beats cash. Lower γ, or lift a limit."
    best = view.path.sharpe[min(view.setting.max_assets or view.path.max_size, view.path.max_size)]
    if best == 0:
        return "No allowed asset is expected to beat cash. Lift a restriction, or lower the rate."
    return f"In the worst case nothing beats cash. Lower γ below {number(best)}."


def holdings_figure(portfolio: Portfolio) -> go.Figure:
    return weights_figure(portfolio.holdings, None, HEIGHT, portfolio.constraints.mandate)


def draw_holdings(view: View, portfolio: Portfolio) -> None:
    if not portfolio.holdings:
        return
    left, right = st.columns(2, gap="medium")
    with left:
        show_chart(holdings_figure(portfolio), "weights")
    table = holdings_table(portfolio, view.units)
    tracking = view.units.tracking
    against = " against the benchmark" if tracking else ""
    own = f"The asset's own{against}, {view.units.time}."
    gain = "Active" if tracking else "Return"
    if basis := view.units.basis:
        gain = f"{gain}, {basis}"
    fine = "%.1f%%" if view.units.per == "year" else "%.3f%%"
    columns = [
        ("Weight", "%.1f%%", "A share of your wealth. A negative weight is a short sale."),
        ("Share of risk", "%.1f%%", "Its part of the variance. A hedge's is negative."),
        (gain, fine, f"{own} {view.units.basis_note}".strip()),
        ("Tracking" if tracking else "Volatility", fine, own),
    ]
    right.dataframe(
        table,
        hide_index=True,
        height=HEIGHT if len(table) > TIGHT_ROWS else "content",
        row_height=TIGHT_ROW_HEIGHT if len(table) > ROOMY_ROWS else None,
        column_config={
            # Left to itself, the table makes room for the long names behind the labels.
            name: st.column_config.NumberColumn(
                label, width=30 + 6 * len(label), format=style, help=explanation
            )
            for name, (label, style, explanation) in zip(table.columns[1:], columns, strict=True)
        },
    )


def draw_exposure(view: View, portfolio: Portfolio) -> None:
    borrowed = " (borrowed)" if portfolio.cash < -5e-4 else ""
    rate = (
        ""
        if view.units.tracking
        else f" at **{number(view.market.risk_free)}{view.units.percent}**"
    )
    with st.container(horizontal=True, vertical_alignment="center", gap="medium", key="exposure"):
        st.markdown(
            f"Cash **{share(portfolio.cash)}**{borrowed}{rate} &ensp;·&ensp; "
            f"Net exposure **{share(portfolio.net_exposure)}** &ensp;·&ensp; "
            f"Gross exposure **{share(portfolio.gross_exposure)}**{_trading(view, portfolio)}",
            width="content",
            help="Net is the longs less the shorts, and gross is their sum. Cash is the rest.",
        )
        budget = None if view.per_goal else fully_invested_budget(view.sharpe_path, view.setting)
        if budget is not None and abs(portfolio.cash) > 1e-9:
            _offer(f"Leave no cash: set T to {percent(budget)}", risk_budget=budget)
        cap, size = view.setting.max_assets or 0, (view.size or 0)
        if view.setting.beta > 0 and size < cap <= view.intervals[-1].size:
            _offer(f"Hold the best {cap}: set β to 0", beta=0.0)
        elif view.setting.beta == 0 and 0 < size < cap and portfolio.proven:
            st.caption(f"Fewer than {cap}: more assets add nothing.", width="content")


def _trading(view: View, portfolio: Portfolio) -> str:
    traded = sum(map(abs, trades(portfolio.holdings, view.choices.asset_table).values()))
    text = (
        f" &ensp;·&ensp; Turnover **{share(traded)}**"
        if current_weights(view.choices.asset_table)
        else ""
    )
    if cost := portfolio.trading_cost:
        text += f" &ensp;·&ensp; Returns are after trading costs of **{percent(cost)}**"
    return text


def draw_sectors_and_trades(view: View, portfolio: Portfolio) -> None:
    """Only for those who have a mandate or an asset table, so that the first screen stays plain."""
    if not (assets := view.choices.asset_table):
        return
    nets, changes = (
        sector_weights(portfolio.holdings, assets),
        trades_table(portfolio.holdings, assets),
    )
    by_sector = any(nets.values()) and (view.has_mandate or bool(current_choices().asset_table))
    if not by_sector and changes.empty:
        return
    left, right = st.columns(2, gap="medium")
    if by_sector:
        left.subheader("Exposure by sector", anchor=False)
        with left:
            show_chart(sectors_figure(nets, portfolio.constraints.mandate), "sectors")
    if not changes.empty:
        column = right if by_sector else left
        column.subheader("Trades from your holdings", anchor=False)
        if view.wealth.added:
            change = "deposit" if view.wealth.added > 0 else "withdrawal"
            column.caption(f"All weights are shares of your wealth after the {change}.")
        column.dataframe(
            changes,
            hide_index=True,
            row_height=TIGHT_ROW_HEIGHT,
            height=HEIGHT if len(changes) > TIGHT_ROWS else "content",
        )


def _offer(label: str, **change: float) -> None:
    st.button(
        f":primary[{label}]",
        key=f"offer {[*change]}",
        on_click=choose,
        kwargs=change,
        type="tertiary",
    )


def draw_costs(view: View, portfolio: Portfolio) -> None:
    if not view.lifted:
        return
    st.subheader("What your restrictions cost", anchor=False)
    st.caption(
        "Each is lifted in turn, with the others kept. A restriction on assets or weights is "
        "compared at the same number of holdings, and a limit on that number at the same β."
    )
    st.table(
        costs_table(view.lifted, portfolio, view.units).map(escape_markdown),
        hide_index=True,
        border="horizontal",
    )
