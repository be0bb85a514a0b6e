"""The first tab: the verdict, the chart and the table, and what to do with a row."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Literal

import streamlit as st

from sparse_frontier.charts.comparison import comparison_figure
from sparse_frontier.engine.comparison import Outcome
from sparse_frontier.study.evidence.adopting import drops_limits, under_own_limits
from sparse_frontier.study.evidence.comparison import (
    Comparison,
    Lineup,
    against_backtest,
    cash_warning,
    caveats,
    method,
    verdict,
    walk_options,
)
from sparse_frontier.study.evidence.recipes import (
    OWN,
    on_the_same_terms,
    saved_recipes,
    without_recipe,
)
from sparse_frontier.study.options import Choices
from sparse_frontier.study.sharing.scenario import ScenarioError, read_scenario
from sparse_frontier.study.tables.comparison import comparison_table, recipe_changes
from sparse_frontier.study.units import units_of
from sparse_frontier.ui.background.comparison import StepsWatch, as_it_stands
from sparse_frontier.ui.components.cash_rate import draw_cash_warning
from sparse_frontier.ui.components.escaping import escape_markdown
from sparse_frontier.ui.components.page import download_csv, show_chart
from sparse_frontier.ui.components.polling import follow_watches
from sparse_frontier.ui.components.recipes import add_recipe
from sparse_frontier.ui.frame.walking import draw_charges, draw_rules, offer_one_figure
from sparse_frontier.ui.state.recipes import EFFORT
from sparse_frontier.ui.state.tab import current_choices, notify, set_choices

Watches = dict[str, StepsWatch[Outcome]]
TOPIC = "comparison"
_HELP = {
    "In-sample": "By the means and covariance that chose the portfolio, which flatter it. It is no "
    "evidence.",
    "Cross-validated": "CV: on data that it was not fitted to. A * marks fits that are not proven.",
    "Vs equal weight": "The paired difference out of sample, with one standard error. "
    "Volatilities are compared at the same net exposure.",
    "Out of sample": "OOS: each window is judged by the data after it. A * marks unproven fits.",
    "WF volatility": "WF: walk-forward, with each portfolio fitted only to earlier data.",
    "Drawdown": "The worst fall from a peak, walking forward.",
    "CVaR": "The mean loss in the worst 5% of the periods, walking forward.",
    "Turnover": "Purchases plus sales in a year, as a multiple of wealth, walking forward.",
}


def follow_trials(lineup: Lineup, watches: Watches, draw: Callable[[Comparison], None]) -> None:
    """Have the rows tested, and call `draw` now and as they fill in."""

    def draw_with_progress() -> None:
        done = sum(not watch.needs_work for watch in watches.values())
        if done < len(watches):
            share = sum(watch.job.work.progress for watch in watches.values()) / len(watches)
            st.progress(
                share, f"{done} of {len(watches)} strategies tested. The verdict needs all."
            )
        draw(latest(lineup, watches))

    follow_watches(list(watches.values()), TOPIC, 0.0, draw_with_progress)


def latest(lineup: Lineup, watches: Watches) -> Comparison:
    """The bootstrap is repeated only when a row has news."""
    news = lineup, [(watch.job.work.result, watch.job.problem) for watch in watches.values()]
    if st.session_state.get("comparison", (None,))[0] != news:
        st.session_state["comparison"] = news, as_it_stands(lineup, watches)
    return st.session_state["comparison"][1]


def draw_recipes(lineup: Lineup, watches: Watches) -> None:
    finished = not any(watch.needs_work for watch in watches.values())

    def draw(comparison: Comparison) -> None:
        if finished:
            st.markdown(f"**{escape_markdown(verdict(comparison))}**")
        show_chart(comparison_figure(comparison), "comparison chart")

    follow_trials(lineup, watches, draw)
    comparison = latest(lineup, watches)
    if finished and (warning := cash_warning(comparison)):
        draw_cash_warning(warning)
    _draw_actions(comparison, finished)
    follow_watches(list(watches.values()), TOPIC, 0.0, lambda: _draw_table(latest(lineup, watches)))
    if differing := against_backtest(comparison):
        offer_one_figure(differing, differing.comparison)
    for note in caveats(comparison):
        st.caption(escape_markdown(note))
    st.caption(method(comparison))
    with st.container(horizontal=True):
        download_csv("Table", lambda: comparison_table(comparison), "comparison.csv")
        doubtful = not all(each.proven for each in comparison.outcomes.values())
        if finished and (doubtful or any(watch.job.failure for watch in watches.values())):
            more = {EFFORT: 5 * st.session_state.get(EFFORT, 1)}
            st.button(
                "Test again, for five times as long", on_click=lambda: st.session_state.update(more)
            )


def _draw_table(comparison: Comparison) -> None:
    table = comparison_table(comparison)
    columns = {
        name: st.column_config.TextColumn(
            help=_HELP.get(name),
            alignment="right",
            width=26 + int(5.2 * max(len(name), *table[name].str.len())),
        )
        for name in table.columns[1:]
    }
    st.dataframe(table, hide_index=True, row_height=25, height="content", column_config=columns)


def _draw_actions(comparison: Comparison, finished: bool) -> None:
    lineup, contest = comparison.lineup, comparison.contest
    rows = {row.name: row.choices for row in lineup.rows if row.name != OWN}
    winner = contest.winner if contest and finished else None
    with st.container(horizontal=True, vertical_alignment="center"):
        name = st.selectbox(
            "Strategy",
            list(rows),
            None,
            key="recipe",
            placeholder=winner if winner in rows else "Choose a strategy",
            label_visibility="collapsed",
            width=230,
        )
        if name is None and winner in rows:
            name = winner
        buttons = st.container(horizontal=True, width="content")
        with st.popover("Add a strategy", icon=":material/add:"):
            _draw_adding()
        with st.popover("Walk-forward rules", icon=":material/tune:"):
            usual = walk_options(lineup.table, Choices())
            draw_rules(lineup.table, usual.hold, usual.cost or 0.0)
            draw_charges()
    if name is None:
        buttons.button("Use this", disabled=True, help="Choose a strategy first.")
        return
    recipe = _review(lineup, name, rows[name])
    kind: Literal["primary", "secondary"] = "primary" if name == winner else "secondary"
    buttons.button("Use this", on_click=_use, args=(name, recipe), type=kind)
    key = lineup.key_of(name)
    buttons.button("Remove", on_click=lambda: set_choices(without_recipe(current_choices(), key)))


def _review(lineup: Lineup, name: str, recipe: Choices) -> Choices:
    """List what “Use this” would change, and return the settings that it would lead to."""
    own = lineup.rows[0].choices
    remarks = []
    if drops_limits(own, recipe):
        give_up = st.checkbox(
            "Also replace my mandate and restrictions with this strategy's", key=f"give up {name}"
        )
        if not give_up:
            recipe = under_own_limits(own, recipe)
            remarks.append("Your limits stay, so its figures will differ from those in the table.")
    remarks.append(units_of(lineup.table, recipe).basis_note)
    changes = recipe_changes(own, recipe, lineup.units)
    st.caption(f"**“Use this” changes:** {escape_markdown(changes)}. {' '.join(remarks)}")
    return recipe


def _use(name: str, recipe: Choices) -> None:
    """What is replaced stays as a row, so that nothing is lost."""
    own = current_choices()
    kept = own if own in saved_recipes(own).values() else add_recipe(own, "Earlier settings", own)
    set_choices(on_the_same_terms(recipe, kept))
    st.session_state["recipe"] = None
    st.session_state.pop(f"give up {name}", None)
    st.toast(
        escape_markdown(f"Your settings now follow “{name}”. The earlier ones stay in the table.")
    )


def _draw_adding() -> None:
    st.text_input("Its name", placeholder="Mine", key="recipe name", max_chars=40)
    own = current_choices()
    st.button(
        "Add my current settings",
        on_click=lambda: set_choices(add_recipe(own, st.session_state["recipe name"], own)),
        help="They stay in the table while you try others, and are saved in scenarios.",
    )
    key = f"recipe file {st.session_state.get('recipes read', 0)}"
    st.file_uploader(
        "Or add a scenario",
        "json",
        key=key,
        on_change=_add_scenario,
        args=(key,),
        max_upload_size=1,
    )
    if own.hidden_recipes:
        st.button(
            "Bring back the standard strategies",
            on_click=set_choices,
            args=(replace(own, hidden_recipes=()),),
        )


def _add_scenario(key: str) -> None:
    if (upload := st.session_state[key]) is None:
        return
    st.session_state["recipes read"] = st.session_state.get("recipes read", 0) + 1
    try:
        recipe, own = read_scenario(upload.getvalue()).choices, current_choices()
    except ScenarioError as error:
        notify(f"{error} No strategy was added.")
        return
    set_choices(
        add_recipe(own, st.session_state.get("recipe name") or Path(upload.name).stem, recipe)
    )
    if recipe.risk_free != own.risk_free or (
        recipe.asset_table and recipe.asset_table != own.asset_table
    ):
        notify("Every strategy uses your risk-free rate and asset table, not the scenario's own.")
