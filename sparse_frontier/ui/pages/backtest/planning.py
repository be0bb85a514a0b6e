"""From the sidebar and the page's own controls to the plan of a backtest."""

import re
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from sparse_frontier.data import ReturnsTable
from sparse_frontier.engine import Portfolio
from sparse_frontier.engine.backtest import (
    DAYS_A_YEAR,
    RISK_FREE,
    TARGET_OVER_RATE,
    Plan,
    paper_rules,
)
from sparse_frontier.study.evidence.plans import (
    PAPER_ROWS,
    own_plan,
    paper_grid,
    paper_row_choices,
)
from sparse_frontier.study.evidence.walks import Disagreement, disagreement, walk_hindsight
from sparse_frontier.study.options import BacktestOptions, Choices, Figures
from sparse_frontier.study.options.backtest import MOST_SECONDS
from sparse_frontier.study.text import number
from sparse_frontier.study.units import Units
from sparse_frontier.ui.background.worker import WORKER
from sparse_frontier.ui.components.widgets import bound
from sparse_frontier.ui.frame.data_line import draw_data_line
from sparse_frontier.ui.frame.walking import (
    draw_charges,
    draw_rules,
    draw_universe_switch,
    draw_walk_frame,
)
from sparse_frontier.ui.state.loading import walk_table
from sparse_frontier.ui.state.tab import current_choices, notify, set_choices, viewer_id


@dataclass(frozen=True)
class Planned:
    table: ReturnsTable  # settled: against a benchmark, it has active returns
    plan: Plan
    units: Units  # those in which β and γ are shown
    portfolio: Portfolio | None  # what the same settings give on all of the data
    hindsight: list[str]
    against_compare: Disagreement | None


def choose_plan() -> Planned:
    """Draw the controls, and return what they select."""
    own, table = current_choices(), walk_table()
    options = BacktestOptions.of(own)
    view = None if options.paper_protocol else draw_walk_frame()
    if view is None:
        WORKER.leave(viewer_id())
        draw_data_line(table)
        units = Units("period", DAYS_A_YEAR)
        own = choices = _paper_choices(options.paper_row)
    else:
        units, choices = view.units, view.choices
        if view.infeasible is not None and view.constraints.mandate.trades_matter:
            st.info(
                "That is about trading today, from your current holdings. The backtest may still "
                "run: its first purchase has no limit on trading."
            )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        papers = paper_rules(table.periods_per_year or DAYS_A_YEAR) if view is None else None
        draw_rules(table, papers.hold if papers else None, window=papers.window if papers else None)
        with st.popover("More", icon=":material/tune:"):
            draw_charges()
            _draw_time_limit(options)
            options = paper_grid(options) if view is None else _with_grid(options, choices, units)
        st.toggle(
            "Paper's protocol",
            help="Run the paper's out-of-sample test on this data, instead of your settings.",
            **bound("paper_protocol", options.paper_protocol),
        )
        draw_universe_switch()
    settled, plan = own_plan(table, own, choices, options, options.backtest_seconds)
    plan.rules.starts(table.n_periods)
    hindsight = walk_hindsight(own, plan, settled.table.names)
    if view is None:
        return Planned(settled.table, plan, units, None, hindsight, None)
    differing = disagreement(table, own, view.size)
    return Planned(settled.table, plan, units, view.portfolio, hindsight, differing)


def _draw_time_limit(options: BacktestOptions) -> None:
    st.number_input(
        "Time limit (s)",
        1,
        MOST_SECONDS,
        step=10,
        help="Seconds of searching, shared among all windows. Estimating them comes on top.",
        **bound("backtest_seconds", options.backtest_seconds),
    )


def _with_grid(options: BacktestOptions, choices: Choices, units: Units) -> BacktestOptions:
    beta, gamma = choices.beta or 0.0, choices.gamma or 0.0
    betas: tuple[float, ...] = (0.0,)
    if not choices.max_sharpe:
        betas = _values("beta", "β", options.betas, (beta, 3 * beta, beta / 3), units)
    # The other shapes suggest half of the largest γ that still beats cash.
    factors = (1, 3, 6) if choices.uncertainty == "covariance" else (0.5, 1, 1.5)
    usual = tuple(factor * gamma for factor in factors)
    gammas = _values("gamma", "γ", options.gammas, usual, units)
    return replace(options, betas=betas, gammas=gammas)


def _values(
    name: str, letter: str, chosen: tuple[float, ...], usual: tuple[float, ...], units: Units
) -> tuple[float, ...]:
    """Typed in the units on screen, and kept per year."""
    usual = tuple(sorted(set(usual)))

    def keep(text: str) -> None:
        try:
            words = re.split(r"[\s;]+", text)
            yearly = [units.per_year(name, float(word.strip(","))) for word in words if word]
            changes: dict[str, Any] = {f"{name}s": Figures().restored(yearly)}
        except ValueError:
            notify(
                f"“{text[:40]}” was not used. Give the values of {letter} as numbers from zero "
                "up, with spaces between them, such as 0.1 0.2."
            )
        else:
            set_choices(replace(current_choices(), **changes))

    shown = " ".join(f"{units.shown(name, value):.6g}" for value in chosen)
    st.text_input(
        f"Values of {letter}, separated by spaces",
        placeholder="  ".join(f"{units.shown(name, value):.3g}" for value in usual),
        **bound(f"{name}s", shown, change=keep),
    )
    return chosen or usual


def _paper_choices(row: int) -> Choices:
    cells = PAPER_ROWS
    with st.sidebar:
        st.subheader("The paper's protocol", anchor=False)
        st.radio(
            "Row of the paper's table (per day)",
            list(cells),
            format_func=lambda each: f"β = {number(cells[each][0])}, γ = {cells[each][1]:.2f}",
            **bound("paper_row", row, among=cells),
        )
        st.markdown(
            f"- Min risk (P1), with cash at {RISK_FREE}% a day and a target "
            f"{TARGET_OVER_RATE} times that. Positions are therefore tiny.\n"
            "- The optimised strategies choose among the assets whose own Sharpe ratio exceeds γ "
            "in size. Dates with none are skipped.\n"
            "- Weights stay constant between rebalances.\n"
            "- The paper's warm start is left out, so that each window can be proven."
        )
        st.caption("Your own settings and mandate return when you switch the protocol off.")
    return paper_row_choices(row)
