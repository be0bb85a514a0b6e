"""The goal, γ and β."""

import math
from collections.abc import Sequence

import streamlit as st

from sparse_frontier.data.common import count
from sparse_frontier.engine.analysis import Interval, Suggestion
from sparse_frontier.study.options import Choices, MandateOptions
from sparse_frontier.study.text import SHAPE_NAMES, number
from sparse_frontier.study.units import Units
from sparse_frontier.ui.components.widgets import bound
from sparse_frontier.ui.sidebar.automatic import figure_slider, style_marks
from sparse_frontier.ui.sidebar.scales import beta_stops, linear_stops
from sparse_frontier.ui.state.tab import choose, current_choices, notify

MODELS = {"max-return": "Max return", "min-risk": "Min risk", "max-sharpe": "Max Sharpe"}
_INVESTED_FOR_RATIO = "mandate made for the ratio"


def draw_goal(
    choices: Choices, suggestion: Suggestion, units: Units, derived_budget: float | None = None
) -> None:
    """`derived_budget` is the T of the highest Sharpe ratio, in the units on screen, if known."""
    style_marks()
    st.segmented_control(
        "Goal",
        MODELS,
        format_func=lambda model: MODELS[model],
        required=True,
        width="stretch",
        label_visibility="collapsed",
        **bound("model", choices.objective, change=_choose_goal, given_as="default"),
    )
    if choices.max_sharpe:
        _draw_derived_budget(derived_budget, units)
        return
    if choices.least_risk:
        draw_no_target(choices)
        return
    if choices.min_risk:
        cash = units.shown("target", choices.cash_rate)
        highest = cash + 3 * units.shown("target", suggestion.excess_target)
        figure_slider(
            choices,
            "target",
            f"Target {units.gain} ({units.percent})",
            f"The {units.gain} to expect even if the means are as wrong as γ allows. Min "
            "risk for a target is the paper's model P1.",
            units.shown("target", choices.figure("target", suggestion)),
            [stop for stop in linear_stops(cash, highest) if stop > cash],
            least=-100.0,
        )
    else:
        figure_slider(
            choices,
            "risk_budget",
            f"{'Tracking' if units.tracking else 'Risk'} budget T ({units.percent})",
            f"The most {units.risk.lower()} that you accept. Max return within it is the "
            "paper's model P2.",
            units.shown("risk_budget", choices.figure("risk_budget", suggestion)),
            linear_stops(0, 3 * units.shown("risk_budget", suggestion.risk_budget))[1:],
        )


def _choose_goal(objective: str) -> None:
    if objective == "max-sharpe":
        _choose_max_sharpe()
        return
    before = current_choices()
    made = st.session_state.pop(_INVESTED_FOR_RATIO, None)
    if before.max_sharpe and made == MandateOptions.of(before):
        choose(model=objective, fully_invested=False)
        notify("“Fully invested” is off again, as it was before Max Sharpe.")
    else:
        choose(model=objective)


def _choose_max_sharpe() -> None:
    """Limits on cash are the user's to change: if they leave no budget, the page offers how."""
    before = current_choices()
    st.session_state.pop(_INVESTED_FOR_RATIO, None)
    limits_cash = before.min_cash is not None or before.max_cash is not None
    if before.fully_invested or before.benchmark or limits_cash:
        choose(max_sharpe=True)
        return
    choose(max_sharpe=True, fully_invested=True)
    st.session_state[_INVESTED_FOR_RATIO] = MandateOptions.of(current_choices())
    notify("Max Sharpe also turned on “Fully invested”, since cash does not change a ratio.")


def _draw_derived_budget(budget: float | None, units: Units) -> None:
    figure = "is not known yet"
    if budget is not None:
        figure = f"= **{number(budget)}{units.percent}**"
    st.markdown(
        f"Derived T {figure}",
        help=f"The goal is the highest {units.ratio_in_words}, after γ, that the mandate allows. "
        f"T is that portfolio's own {units.risk.lower()}: “Max return” within it, with a β of 0, "
        "gives the same portfolio.",
    )


def draw_no_target(choices: Choices) -> None:
    explanation = "The lowest risk that the mandate allows, whatever the return."
    st.toggle("No target", help=explanation, **bound("least_risk", choices.least_risk))


def draw_gamma(choices: Choices, suggestion: Suggestion, units: Units) -> None:
    with st.container(gap="xxsmall"):
        figure_slider(
            choices,
            "gamma",
            f"Robustness γ (Sharpe {units.time})",
            "How far the estimated means may be wrong. The uncertainty set below says how.\n\n"
            "- **Ellipsoid** (the paper's) doubts the portfolio as a whole: γ comes off its "
            "Sharpe ratio. A hedge is trusted, so γ does not change the mix of given assets.\n"
            "- **Diagonal** doubts each asset on its own: errors are separate, so γ spreads the "
            "weights.\n"
            "- **Box** doubts all assets at once: every mean may be at its worst, so γ drops weak "
            "assets.",
            units.shown("gamma", choices.figure("gamma", suggestion)),
            linear_stops(0, 1.05 * units.shown("gamma", suggestion.gamma_limit)),
        )
        st.segmented_control(
            "Uncertainty set",
            SHAPE_NAMES,
            format_func=lambda shape: SHAPE_NAMES[shape],
            required=True,
            width="stretch",
            **bound("uncertainty", choices.uncertainty, given_as="default"),
        )


def draw_beta(
    choices: Choices, suggestion: Suggestion, units: Units, steps: Sequence[Interval]
) -> None:
    if choices.max_sharpe:
        st.caption("This goal takes no β. To hold fewer assets, cap their number.")
        return
    beta = units.shown("beta", choices.figure("beta", suggestion))
    earns = "remove this much variance" if choices.min_risk else "add this much return, after γ"
    with st.container(gap="xxsmall"):
        figure_slider(
            choices,
            "beta",
            f"Sparsity penalty β ({units.beta(choices.min_risk)})",
            f"The price of one more holding. Each must {earns}, so a higher β holds fewer assets. "
            "The scale is a log.",
            beta,
            beta_stops(steps, fallback=units.shown("beta", suggestion.max_return_beta)),
        )
        current = (_describe(step) for step in steps if step.low <= beta < step.high)
        st.container(key="beta-step").caption(next(current, ""))


def _describe(step: Interval) -> str:
    held = count(step.size, "holding") if step.size else "All cash"
    held = held if step.proven else f"So far: {held.lower()}"
    if math.isinf(step.high):
        return f"{held} for any β" + (f" from {number(step.low)}" if step.low else "")
    return f"{held} for β from {number(step.low)} to {number(step.high)}"
