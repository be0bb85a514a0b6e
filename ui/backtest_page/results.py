"""What the Backtest page shows of a finished backtest."""

import pandas as pd
import streamlit as st

from data import ReturnsTable
from data.common import count
from engine.backtest import GRID_WARNING, LABELS, Backtest, Performance
from study.tables import backtest as tables
from study.text import number, percent
from study.units import Units
from ui.backtest_page import figures
from ui.components.escaping import escape_markdown
from ui.components.page import download_csv, show_chart


def draw_verdict(backtest: Backtest) -> None:
    proof = f"{backtest.unproven} not proven" if backtest.unproven else "all proven"
    skipped = f", {backtest.skipped} more skipped" if backtest.skipped else ""
    st.markdown(
        f"{count(backtest.rebalances, 'window')}, {proof}{skipped}. {backtest.verdict or ''}"
    )


def _row(p: Performance) -> dict[str, str]:
    sharpe = "none" if p.sharpe is None else f"{p.sharpe:.2f} ± {p.sharpe_error:.2f}"
    return {
        "Sharpe ratio": sharpe.replace("-", "−"),
        "Above cash": percent(p.mean_excess_return),
        "Volatility": percent(p.volatility),
        "Drawdown": percent(p.max_drawdown),
        "Turnover": f"{number(p.turnover, 2)}×",
        "Leverage": f"{number(p.mean_leverage, 2)}×",
        "Holdings": f"{p.mean_assets:.1f}",
        "In cash": f"{p.cash_windows} of {p.rebalances}",
    }


def draw_growth(backtest: Backtest, table: ReturnsTable, _: Units) -> None:
    show_chart(figures.growth_figure(backtest, table), "backtest growth")
    rows = [{"Per year": LABELS[key], **_row(p)} for key, p in backtest.performance.items()]
    st.dataframe(pd.DataFrame(rows), hide_index=True, row_height=26)
    st.caption(
        "The strategies take different amounts of risk, so compare their Sharpe ratios. After ± "
        "comes one standard error. Drawdown is the worst, and leverage and holdings are means."
    )


def draw_risk(backtest: Backtest, table: ReturnsTable, _: Units) -> None:
    show_chart(figures.sharpe_figure(backtest), "backtest sharpe")
    st.caption("Bars are 95% intervals. A strategy that only held cash has no Sharpe ratio.")
    show_chart(figures.drawdown_figure(backtest, table), "backtest drawdown")


def draw_holdings(backtest: Backtest, table: ReturnsTable, _: Units) -> None:
    show_chart(figures.holdings_figure(backtest, table), "backtest holdings")
    show_chart(figures.leverage_figure(backtest, table), "backtest leverage")
    if backtest.tracks["robust"].n_held.any():
        st.markdown("**What the robust sparse strategy held.** Blue is long and orange is short.")
        show_chart(figures.positions_figure(backtest, table), "backtest positions")


def draw_promises(backtest: Backtest, table: ReturnsTable, _: Units) -> None:
    robust = backtest.performance["robust"]
    if robust.promised_excess_return is None:
        st.info("The robust strategy never left cash, so it promised nothing. Lower γ or β.")
        return
    st.markdown(
        f"The robust strategy promised **{percent(robust.promised_excess_return)}** a year above "
        f"cash in the worst case, and realised **{percent(robust.mean_excess_return)}**. It "
        f"reached its promise in {robust.promises_kept:.0%} of the periods in which it invested."
    )
    show_chart(figures.promise_figure(backtest, table), "backtest promises")
    st.caption(
        "The promise is about the mean return, and holds only if the true means lie within γ of "
        "their estimates. Single periods scatter widely around it."
    )


def draw_grid(backtest: Backtest, _: ReturnsTable, units: Units) -> None:
    frame = tables.grid_table(backtest, units)
    formats = ["%.3g", "%.3g", "%d", "%.4f", "%.4f", "%.4f", "%.4f", "%.2f", "%.2f"]
    columns = {
        name: st.column_config.NumberColumn(format=spec)
        for name, spec in zip(frame.columns, formats, strict=True)
    }
    st.warning(GRID_WARNING, icon=":material/warning:")
    st.dataframe(frame, hide_index=True, column_config=columns, placeholder="none", row_height=28)
    st.caption("Sharpe ratios and mean returns above cash are per year.")


def draw_notes(backtest: Backtest) -> None:
    for note in backtest.notes:
        st.info(escape_markdown(note))
    st.caption(
        "Settings chosen by looking at all of this data, as the suggested ones are, already know "
        "something of the future. So does a list of assets that survived until today."
    )


def draw_downloads(backtest: Backtest, table: ReturnsTable, units: Units) -> None:
    with st.container(horizontal=True):
        download_csv("Summary", lambda: tables.summary_table(backtest), "backtest.csv")
        download_csv(
            "Returns", lambda: tables.history_table(backtest, table), "backtest_returns.csv"
        )
        download_csv(
            "Weights", lambda: tables.weights_table(backtest, table), "backtest_weights.csv"
        )
        download_csv("Grid", lambda: tables.grid_table(backtest, units), "backtest_grid.csv")
