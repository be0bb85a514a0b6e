"""The cash rate, the estimates and the units."""

import streamlit as st

from sparse_frontier.engine.market import ESTIMATORS
from sparse_frontier.study.options import USUAL_PREMIUM, Choices
from sparse_frontier.study.units import Units
from sparse_frontier.ui.components.widgets import bound, typed
from sparse_frontier.ui.sidebar.views import offer_views
from sparse_frontier.ui.state.tab import current_table

COVARIANCES = {
    "sample": "Sample",
    "ledoit-wolf": "Ledoit–Wolf shrinkage",
    "oas": "Oracle approximating shrinkage",
    "exponential": "Exponentially weighted",
    "factor": "Factor model",
}
MEANS = {
    "sample": "Sample means",
    "shrunk": "Shrunk means",
    "implied": "Implied by the market",
    "equal-sharpe": "Equal Sharpe ratios",
    "given": "Your own, from the asset table",
}


def draw_market(choices: Choices, units: Units) -> None:
    stated = current_table().moments is not None
    typed(
        "risk_free",
        f"Risk-free rate ({units.percent})",
        units.shown("risk_free", choices.risk_free),
        least=-100.0,
        step=0.25 if units.per == "year" else 0.001,
        help="What cash earns, and what borrowing costs.",
    )
    st.selectbox(
        "Expected returns",
        MEANS,
        format_func=lambda method: _label(method, MEANS, stated),
        help="Shrinking moves the means toward those that make equal weights best. Implied means "
        "make the market best: the asset table's market caps, or else equal weights. Equal Sharpe "
        "ratios give the most diversified portfolio. The Compare page tests them all. Your own "
        "figures cannot be tested on history.",
        **bound("mean", choices.mean, among=MEANS),
    )
    if choices.mean == "implied":
        premium = USUAL_PREMIUM if choices.market_premium is None else choices.market_premium
        typed(
            "market_premium",
            f"Market premium ({units.percent})",
            units.shown("market_premium", premium),
            least=-100.0,
            help="The market's expected return above cash.",
        )
    offer_views(choices)
    st.selectbox(
        "Covariance",
        ESTIMATORS,
        format_func=lambda method: _label(method, COVARIANCES, stated),
        help="How risk is estimated. Shrinkage is steadier with many assets or a short history. "
        "A factor model keeps only the strong common movements, and is far quicker to prove.",
        **bound("covariance", choices.covariance, among=ESTIMATORS),
    )
    st.segmented_control(
        "Units",
        ("year", "period"),
        format_func=lambda per: "Per year" if per == "year" else f"Per {units.period_name}",
        required=True,
        width="stretch",
        help="The paper works per period. The portfolio is the same either way.",
        **bound("units", choices.units, given_as="default"),
    )


def _label(method: str, labels: dict[str, str], stated: bool) -> str:
    """Where the market is `stated` by its moments, nothing can be estimated."""
    label = labels.get(method, method)
    if not stated or method in ("given", "implied", "equal-sharpe"):
        return label
    return "As in the file" if method == "sample" else f"{label} (needs a history)"
