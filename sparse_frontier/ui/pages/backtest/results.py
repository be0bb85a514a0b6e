"""What the Backtest page shows of a finished backtest."""

import streamlit as st

from sparse_frontier.charts import backtest as figures
from sparse_frontier.data import ReturnsTable
from sparse_frontier.engine.backtest import GRID_WARNING, Backtest, Plan
from sparse_frontier.study.evidence.walks import Disagreement
from sparse_frontier.study.tables import backtest as tables
from sparse_frontier.study.text import percent
from sparse_frontier.study.units import Units
from sparse_frontier.ui.components.escaping import escape_markdown
from sparse_frontier.ui.components.page import download_csv, show_chart
from sparse_frontier.ui.frame.walking import offer_one_figure
from sparse_frontier.ui.pages.backtest.running import obtain_backtest


def draw_performance(
    backtest: Backtest, table: ReturnsTable, units: Units, differing: Disagreement | None
) -> None:
    shown = tables.without_repeats(backtest)
    st.dataframe(tables.overview_table(shown), hide_index=True, row_height=26)
    if differing:
        offer_one_figure(differing, differing.backtest)
    show_chart(figures.growth_figure(shown, table), "backtest growth")
    advice = (
        "A close tracker has a small tracking error."
        if units.tracking
        else "The strategies take different amounts of risk, so compare their Sharpe ratios."
    )
    st.caption(
        f"{advice} After ± comes one standard error. Drawdown is the worst, and leverage and "
        f"holdings are means. {tables.repeats_note(backtest)}"
    )
    show_chart(figures.drawdown_figure(shown, table), "backtest drawdown")
    show_chart(figures.sharpe_figure(shown), "backtest sharpe")
    cash = "" if units.tracking else " A strategy that only held cash has no Sharpe ratio."
    st.caption(f"Bars are 95% intervals.{cash}")
    _draw_years(shown, table)


def _draw_years(backtest: Backtest, table: ReturnsTable) -> None:
    frame = tables.years_table(backtest, table)
    if frame.empty:
        st.caption("This data has no dates, so it has no calendar years.")
        return
    columns = {name: st.column_config.NumberColumn(format="%.1f") for name in frame.columns[2:]}
    st.dataframe(frame, hide_index=True, column_config=columns, placeholder="none", row_height=26)
    st.caption("Whole returns after costs, cash included. Part of a year is not scaled up.")


def draw_holdings(backtest: Backtest, table: ReturnsTable, _: Units) -> None:
    shown = tables.without_repeats(backtest)
    show_chart(figures.holdings_figure(shown, table), "backtest holdings")
    show_chart(figures.leverage_figure(shown, table), "backtest leverage")
    if note := tables.repeats_note(backtest):
        st.caption(note)
    if backtest.tracks["robust"].n_held.any():
        st.markdown("**What the robust sparse strategy held.** Blue is long and orange is short.")
        show_chart(figures.positions_figure(backtest, table), "backtest positions")
    if backtest.fitted.history.changing:
        st.markdown("**Who was listed**")
        _draw_universe(backtest, table)


def draw_promises(backtest: Backtest, table: ReturnsTable, units: Units) -> None:
    robust = backtest.performance["robust"]
    if robust.promised_excess_return is None:
        st.info("The robust strategy never left cash, so it promised nothing. Lower γ or β.")
        return
    st.markdown(
        f"The robust strategy promised **{percent(robust.promised_excess_return)}** a year above "
        f"{units.baseline} as its worst-case expected return, and realised "
        f"**{percent(robust.realised_excess_return or 0.0)}** in the same windows. "
        f"It reached its promise in {robust.promises_kept:.0%} of the periods in which it invested."
    )
    show_chart(figures.promise_figure(backtest, table), "backtest promises")
    st.caption(
        "The promise is about the mean return, and holds only if the true means lie within γ of "
        "their estimates. Single periods scatter widely around it. "
        + tables.promise_basis(backtest)
    )


def _draw_universe(backtest: Backtest, table: ReturnsTable) -> None:
    left, right = st.columns([3, 2], gap="medium")
    with left:
        show_chart(figures.eligible_figure(backtest, table), "backtest eligible")
    exits = tables.exits_table(backtest, table)
    right.markdown(f"**Held when their prices stopped:** {len(exits) or 'none'}")
    if len(exits):
        weight = {exits.columns[-1]: st.column_config.NumberColumn(format="%.1f")}
        right.dataframe(exits, hide_index=True, row_height=26, height=280, column_config=weight)


def draw_grid(backtest: Backtest, table: ReturnsTable, units: Units, plan: Plan) -> None:
    whole = backtest if backtest.grid else obtain_backtest(table, plan, "grid")
    if whole is None:
        return
    frame = tables.grid_table(whole, units)
    columns = {
        name: st.column_config.NumberColumn(format=f"%{spec}")
        for name, spec in zip(frame.columns, tables.GRID_SPECS, strict=True)
    }
    st.warning(GRID_WARNING, icon=":material/warning:")
    st.dataframe(frame, hide_index=True, column_config=columns, placeholder="none", row_height=28)
    legend = tables.worded("Sharpe ratios and mean returns above cash are per year.", whole)
    doubt = f" In {whole.unproven} of the windows, some cell is not proven."
    st.caption(legend + (doubt if whole.unproven else ""))
    download_csv("Grid", frame, "backtest_grid.csv")


def draw_notes(backtest: Backtest, hindsight: list[str]) -> None:
    for note in dict.fromkeys([*hindsight, *backtest.notes]):
        st.info(escape_markdown(note))
    st.caption(
        "Settings that you chose by looking at all of this data already know something of the "
        "future. So does any list of assets that was drawn up today."
    )


def draw_downloads(backtest: Backtest, table: ReturnsTable) -> None:
    with st.container(horizontal=True):
        download_csv("Summary", lambda: tables.summary_table(backtest), "backtest.csv")
        download_csv(
            "Returns", lambda: tables.history_table(backtest, table), "backtest_returns.csv"
        )
        download_csv(
            "Weights", lambda: tables.weights_table(backtest, table), "backtest_weights.csv"
        )
        if table.dates is not None:
            download_csv("Years", lambda: tables.years_table(backtest, table), "backtest_years.csv")
