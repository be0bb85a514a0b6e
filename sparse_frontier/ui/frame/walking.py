"""What the Backtest and Compare pages share: their data, and the rules of a walk forward."""

from dataclasses import replace

import streamlit as st

from sparse_frontier.data import ReturnsTable
from sparse_frontier.data.common import ChangingTable
from sparse_frontier.engine import EngineError
from sparse_frontier.engine.backtest import DAYS_A_YEAR, MOST_COST, MOST_FEE, usual_rules
from sparse_frontier.engine.common import Remedy
from sparse_frontier.engine.market import MIN_PERIODS
from sparse_frontier.study.evidence.plans import build_plan, todays_table
from sparse_frontier.study.evidence.walks import Disagreement, Terms
from sparse_frontier.study.options import MOST_HOLDINGS, BacktestOptions, Choices
from sparse_frontier.study.posing.settling import settle
from sparse_frontier.study.posing.tracking import against_benchmark
from sparse_frontier.study.posing.view import View
from sparse_frontier.study.text import period_name
from sparse_frontier.ui.components.refusal import draw_refusal
from sparse_frontier.ui.components.widgets import bound
from sparse_frontier.ui.frame.data_line import draw_data_line
from sparse_frontier.ui.frame.view import draw_frame
from sparse_frontier.ui.state.loading import walk_table
from sparse_frontier.ui.state.posing import offers_for
from sparse_frontier.ui.state.shared import suggestion_for
from sparse_frontier.ui.state.tab import choose, current_choices, current_table

BOX_WIDTH = 140


def draw_walk_frame() -> View:
    """Where assets come and go, the controls are those of the latest window."""
    table = walk_table()
    if not isinstance(table, ChangingTable):
        return draw_frame(prove=False)
    window = current_choices().window
    if st.session_state.get("latest window", (None,))[0] != (table, window):
        st.session_state["latest window"] = (table, window), todays_table(table, current_choices())
    choices = current_choices()
    draw_data_line(table, choices.benchmark)
    if choices.benchmark:
        against_benchmark(table, choices, [])  # it refuses one with gaps, which that window hides
    return draw_frame(prove=False, instead=st.session_state["latest window"][1])


def draw_universe_switch() -> None:
    choices = current_choices()
    if current_table().ragged:
        st.toggle(
            "Changing universe",
            help="Use every date, with the assets that list late, leave or fail. Each window "
            "chooses among those that have a return throughout it.",
            **bound("changing_universe", choices.changing_universe),
        )


def draw_rules(
    table: ReturnsTable, hold: int | None = None, cost: float = 0.0, window: int | None = None
) -> None:
    """The arguments are the usual figures, where they are not a backtest's own."""
    options, usual = current_choices(), usual_rules(table.periods_per_year or DAYS_A_YEAR)
    usual = replace(usual, window=window or usual.window, hold=hold or usual.hold)
    unit = f"{period_name(table.periods_per_year)}s"
    st.number_input(
        f"Lookback ({unit})",
        min(MIN_PERIODS, options.window or usual.window),
        MOST_HOLDINGS,
        help=f"The window of past {unit} from which each portfolio is estimated.",
        width=BOX_WIDTH,
        **bound(
            "window", options.window or usual.window, lambda n: None if n == usual.window else n
        ),
    )
    st.number_input(
        f"Rebalance every ({unit})",
        1,
        MOST_HOLDINGS,
        help="How long each portfolio is held. A last, shorter stretch is not used.",
        width=BOX_WIDTH + 56,
        **bound("hold", options.hold or usual.hold),
    )
    st.number_input(
        "Charged (bp)",
        0.0,
        MOST_COST,
        step=5.0,
        format="%g",
        help="What the accounts are charged, in basis points (hundredths of a percent) of the "
        "value traded. It changes no portfolio: the mandate's trading cost does that. Once set, "
        "it holds for Compare, Backtest and the report alike.",
        width=BOX_WIDTH,
        **bound("cost", cost if options.cost is None else options.cost),
    )


def draw_charges() -> None:
    options = current_choices()
    st.number_input(
        "Borrow fee (% a year)",
        0.0,
        MOST_FEE,
        step=0.5,
        format="%g",
        help="Charged on the value sold short, and paid from cash.",
        **bound("borrow_fee", options.borrow_fee),
    )
    if options.changing_universe:
        st.number_input(
            "Delisting return (%)",
            -100.0,
            MOST_FEE,
            step=5.0,
            format="%g",
            help="What a holding earns on its last price when its prices end, such as −30.",
            **bound("delisting_return", options.delisting_return),
        )


def offer_one_figure(found: Disagreement, terms: Terms) -> None:
    """Say why Compare and Backtest differ, with a button that puts both on this page's `terms`."""
    size = f" It also sets at most {found.size} holdings, and β to 0." if found.size else ""
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.caption(f"{found} The button has both rebalance {terms}.{size}")
        st.button("Make them agree", on_click=choose, kwargs=found.settled_on(terms))


def refuse_walk(error: EngineError) -> None:
    def plan(choices: Choices) -> None:
        settled = settle(walk_table(choices), choices)
        filled = settled.choices.filled(suggestion_for(current_table()))
        rules = build_plan(settled.table, filled, BacktestOptions.of(choices), 1).rules
        rules.starts(settled.table.n_periods)

    if current_table().ragged and not current_choices().changing_universe:
        every_row = Remedy.of("Use every date, with a changing universe", changing_universe=True)
        error = EngineError(error.cause, every_row, *error.remedies)
    draw_refusal(error, offers_for(error, plan), "walk remedy")
