"""The sidebar: one set of controls for all pages."""

import math
from collections.abc import Sequence

import streamlit as st

from data.wording import count
from engine.covariance import ESTIMATORS
from engine.sparsity import Interval
from engine.suggestion import Suggestion
from ui.choices import Choices
from ui.link import MOST_HOLDINGS
from ui.scales import beta_stops, linear_stops
from ui.sharing import draw_sharing
from ui.state import reset_choices
from ui.text import number
from ui.units import Units
from ui.widgets import bound, mark_mounted, slider_with_box, typed

MODELS = {"max-return": "Most return (P2)", "min-risk": "Least risk (P1)"}
COVARIANCES = {
    "sample": "Sample",
    "ledoit-wolf": "Ledoit–Wolf shrinkage",
    "oas": "Oracle approximating shrinkage",
    "exponential": "Exponentially weighted",
}


def draw_controls(
    choices: Choices,
    suggestion: Suggestion,
    units: Units,
    names: tuple[str, ...],
    steps: Sequence[Interval],
) -> None:
    """`steps` are the breakpoints of β in the units on screen, if they are known."""
    with st.sidebar:
        _goal(choices, suggestion, units)
        _gamma(choices, suggestion, units)
        _beta(choices, suggestion, units, steps)
        _holdings(choices)
        with st.expander("More restrictions"):
            _restrictions(choices, names)
        with st.expander("Cash rate, estimates and units"):
            _market(choices, units)
        with st.container(horizontal=True, horizontal_alignment="distribute"):
            draw_sharing(choices.filled(suggestion))
            icon = ":material/restart_alt:"
            st.button("Reset", on_click=reset_choices, type="tertiary", icon=icon)
    mark_mounted(True)


def _goal(choices: Choices, suggestion: Suggestion, units: Units) -> None:
    st.segmented_control(
        "Goal",
        MODELS,
        format_func=lambda model: MODELS[model],
        required=True,
        width="stretch",
        help="The best worst-case return within a risk budget, or the least risk for a target.",
        **bound("model", choices.model),
    )
    if choices.min_risk:
        cash = units.shown("target", choices.risk_free)
        highest = cash + 3 * units.shown("target", suggestion.excess_target)
        slider_with_box(
            "target",
            f"**Target return** ({units.percent})",
            "The total return that the portfolio must reach even in the worst case.",
            units.shown("target", choices.figure("target", suggestion)),
            [stop for stop in linear_stops(cash, highest) if stop > cash],
            least=-100.0,
        )
    else:
        slider_with_box(
            "risk_budget",
            f"**Risk budget T** ({units.percent})",
            "The most volatility that you accept.",
            units.shown("risk_budget", choices.figure("risk_budget", suggestion)),
            linear_stops(0, 3 * units.shown("risk_budget", suggestion.risk_budget))[1:],
        )


def _gamma(choices: Choices, suggestion: Suggestion, units: Units) -> None:
    slider_with_box(
        "gamma",
        f"**Distrust γ** (Sharpe {units.time})",
        "How far the estimated means may be wrong: the worst case takes γ off the Sharpe ratio."
        + ("" if choices.min_risk else " With this goal the weights stay, until cash is better."),
        units.shown("gamma", choices.figure("gamma", suggestion)),
        linear_stops(0, 1.05 * units.shown("gamma", suggestion.sharpe)),
    )


def _beta(
    choices: Choices, suggestion: Suggestion, units: Units, steps: Sequence[Interval]
) -> None:
    beta = units.shown("beta", choices.figure("beta", suggestion))
    earns = "remove this much variance" if choices.min_risk else "add this much worst-case return"
    with st.container(gap="xxsmall"):
        slider_with_box(
            "beta",
            f"**Holding cost β** ({units.beta(choices.min_risk)})",
            f"Each holding must {earns}, so a higher β holds fewer assets. The scale is a log.",
            beta,
            beta_stops(steps, fallback=units.shown("beta", suggestion.max_return_beta)),
        )
        st.caption(next((_describe(step) for step in steps if step.low <= beta < step.high), ""))


def _describe(step: Interval) -> str:
    held = count(step.size, "holding") if step.size else "All cash"
    held = held if step.proven else f"So far: {held.lower()}"
    if math.isinf(step.high):
        return f"{held} for any β" + (f" from {number(step.low)}" if step.low else "")
    return f"{held} for β from {number(step.low)} to {number(step.high)}"


def _holdings(choices: Choices) -> None:
    cap, side = st.columns(2, vertical_alignment="bottom")
    cap.number_input(
        "At most k holdings",
        min_value=1,
        max_value=MOST_HOLDINGS,
        value=None,
        placeholder="No limit",
        help="With β at 0, this gives the best k assets. β drops to 0 unless you have set it.",
        **bound("max_assets", choices.max_assets),
    )
    side.toggle("Long only", help="No short sales.", **bound("long_only", choices.long_only))


def _restrictions(choices: Choices, names: tuple[str, ...]) -> None:
    options = [*names, *choices.unknown_names(names)]
    st.multiselect(
        "Always hold",
        options,
        placeholder="Choose assets",
        select_all=False,
        help="These count as holdings whatever β is. Their weights are still optimised.",
        **bound("always", list(choices.always), tuple),
    )
    st.multiselect(
        "Never hold",
        options,
        placeholder="Choose assets",
        help="These are left out of the search.",
        **bound("never", list(choices.never), tuple),
    )
    st.number_input(
        "At least this many holdings",
        min_value=0,
        max_value=MOST_HOLDINGS,
        help="Hold this many even if β would choose fewer.",
        **bound("min_assets", choices.min_assets),
    )
    st.toggle(
        "Screen out weak assets",
        help="The paper's Assumption 2: drop assets whose own Sharpe ratio is within γ of zero. "
        "It can discard good hedges.",
        **bound("screen", choices.screen),
    )


def _market(choices: Choices, units: Units) -> None:
    typed(
        "risk_free",
        f"Risk-free rate ({units.percent})",
        units.shown("risk_free", choices.risk_free),
        least=-100.0,
        value=None,  # so that emptying the box means zero, and not the least
        step=0.25 if units.per == "year" else 0.001,
        help="What cash earns, and what borrowing costs.",
    )
    st.selectbox(
        "Covariance",
        ESTIMATORS,
        format_func=lambda method: COVARIANCES.get(method, method),
        help="How risk is estimated. Shrinkage is steadier with many assets or few rows.",
        **bound("covariance", choices.covariance),
    )
    st.segmented_control(
        "Units",
        ("year", "period"),
        format_func=lambda per: "Per year" if per == "year" else f"Per {units.period_name}",
        required=True,
        width="stretch",
        help="The paper works per period. The portfolio is the same either way.",
        **bound("units", choices.units),
    )
