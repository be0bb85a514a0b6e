"""Markets estimated from a table, shared between all who use the same data."""

from typing import Any

import streamlit as st

from data import ReturnsTable
from engine import EngineError, Market, estimate_market
from engine.suggestion import Suggestion, suggest
from engine.units import periods_in

# For a market with no suggestion of its own: roughly what suits a stock index.
PLAIN_SUGGESTION = Suggestion(0.2, 15.0, 10.0, 0.2, 5.0, 1.5)
_BY_DIGEST: dict[Any, Any] = {ReturnsTable: lambda table: table.digest}


@st.cache_resource(max_entries=12, ttl="1h", show_spinner=False, hash_funcs=_BY_DIGEST)
def yearly_market(table: ReturnsTable, risk_free: float, covariance: str) -> Market:
    """Every search runs per year, so that one serves both units."""
    return estimate_market(
        table.returns,
        table.names,
        risk_free=risk_free,
        periods_per_unit=periods_in("year", table.periods_per_year),
        covariance=covariance,
    )


@st.cache_resource(max_entries=256, show_spinner=False, hash_funcs=_BY_DIGEST)
def suggestion_for(table: ReturnsTable) -> Suggestion:
    """It depends on the table alone, so that moving one control never moves another."""
    try:
        return suggest(yearly_market(table, 0.0, "sample")) or PLAIN_SUGGESTION
    except EngineError:
        return PLAIN_SUGGESTION
