"""Markets estimated from a table, shared between all who use the same data."""

from dataclasses import replace
from typing import Any

import streamlit as st

from data import ReturnsTable
from engine import EngineError, Market
from engine.analysis import Suggestion, suggest
from study.markets import build_market, history_warning, market_key
from study.options import MarketOptions

# For a market with no suggestion of its own: roughly what suits a stock index.
PLAIN_SUGGESTION = Suggestion(0.2, 15.0, 10.0, 0.2, 5.0, 1.5)
_BY_DIGEST: dict[Any, Any] = {ReturnsTable: lambda table: table.digest, MarketOptions: repr}


def yearly_market(table: ReturnsTable, options: MarketOptions) -> Market:
    """Every search runs per year, so that one serves both units."""
    return _estimated(table, market_key(options))


@st.cache_resource(max_entries=12, ttl="1h", show_spinner=False, hash_funcs=_BY_DIGEST)
def _estimated(table: ReturnsTable, options: MarketOptions) -> Market:
    market, warning = build_market(table, options, "year"), history_warning(table, options)
    return replace(market, notes=(*market.notes, warning)) if warning else market


@st.cache_resource(max_entries=256, show_spinner=False, hash_funcs=_BY_DIGEST)
def suggestion_for(table: ReturnsTable) -> Suggestion:
    """It depends on the table alone, so that moving one control never moves another."""
    try:
        return suggest(yearly_market(table, MarketOptions())) or PLAIN_SUGGESTION
    except EngineError:
        return PLAIN_SUGGESTION
