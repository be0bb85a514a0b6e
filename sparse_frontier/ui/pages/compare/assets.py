"""The tab on holdings: two recipes asset by asset, and how often a holding is chosen again."""

import streamlit as st

from sparse_frontier.charts.comparison import stability_figure
from sparse_frontier.charts.portfolio import weights_figure
from sparse_frontier.engine.comparison import Outcome
from sparse_frontier.study.evidence.comparison import Comparison, Lineup
from sparse_frontier.study.tables.comparison import (
    recipe_changes,
    stability_rows,
    stability_table,
    weights_side_by_side,
)
from sparse_frontier.ui.background.comparison import resampling
from sparse_frontier.ui.components.escaping import escape_markdown
from sparse_frontier.ui.components.page import show_chart
from sparse_frontier.ui.components.polling import follow_watches
from sparse_frontier.ui.pages.compare.recipes import Watches, follow_trials


def draw_holdings(lineup: Lineup, watches: Watches) -> None:
    if not watches:
        st.info("No strategy can be tested on this history.")
        return
    with st.container(horizontal=True):
        first = st.selectbox("The holdings of", list(watches), key="first recipe", width=260)
        others = [name for name in watches if name != first]
        second = st.selectbox("Against", others, key="second recipe", width=260)
    if second is None:
        st.info("To set two strategies side by side, add one on the first tab.")
        follow_trials(lineup, {first: watches[first]}, lambda comparison: None)
    else:
        _draw_pair(lineup, watches, first, second)
    st.subheader("How sure is the choice?", anchor=False)
    outcome = watches[first].job.work.result
    if outcome is None or watches[first].needs_work:
        st.caption("This follows once the strategy has been tested.")
    elif outcome.portfolio is None or not outcome.portfolio.holdings:
        st.info("This strategy holds nothing.")
    else:
        _follow_resampling(lineup, outcome)


def _draw_pair(lineup: Lineup, watches: Watches, first: str, second: str) -> None:
    rows = {row.name: row.choices for row in lineup.rows}
    st.caption(escape_markdown(recipe_changes(rows[first], rows[second], lineup.units)))

    def draw(comparison: Comparison) -> None:
        outcomes = {name: comparison.outcomes.get(name) for name in (first, second)}
        pair = {name: each.portfolio for name, each in outcomes.items() if each and each.portfolio}
        if len(pair) < 2:
            st.info("One of these has no portfolio, or none yet.")
            return
        left, right = st.columns(2, gap="medium")
        with left:
            chart = weights_figure(
                pair[first].holdings, pair[second].holdings, 380, other_name=second
            )
            show_chart(chart, "pair")
        table = weights_side_by_side(pair)
        percent = st.column_config.NumberColumn(format="%.1f%%")
        right.dataframe(
            table,
            hide_index=True,
            row_height=26,
            column_config=dict.fromkeys(table.columns[1:], percent),
        )
        if unproven := [name for name, each in pair.items() if not each.proven]:
            st.caption(escape_markdown(f"Only the best found: {', '.join(unproven)}."))

    follow_trials(lineup, {name: watches[name] for name in (first, second)}, draw)


def _follow_resampling(lineup: Lineup, outcome: Outcome) -> None:
    watch = resampling(lineup, outcome)

    def draw() -> None:
        if problem := watch.job.problem:
            st.error(escape_markdown(problem))
        if watch.needs_work:
            st.progress(watch.job.work.progress, "Choosing again on resampled histories…")
        if (stability := watch.job.work.result) is None:
            return
        rows = stability_rows(stability)
        firm = sum(row["chosen_again"] > 0.5 for row in rows)
        st.markdown(
            f"**{firm} of the {len(rows)} holdings are chosen again more often than not,** on "
            f"{stability.n_resamples} histories that could as well have happened."
        )
        left, right = st.columns(2, gap="medium")
        with left:
            show_chart(stability_figure(rows), "stability")
        right.dataframe(stability_table(stability), hide_index=True, row_height=26)
        st.caption(
            "Each history is drawn from yours in blocks, and the strategy picks as many assets "
            "on it. An asset that leaves is paired with the newcomer that moves most like it."
            + ("" if stability.proven else " Some picks are only the best found.")
        )

    follow_watches([watch], "resampling", 0.0, draw)
