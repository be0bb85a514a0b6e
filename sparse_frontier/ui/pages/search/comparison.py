"""What the pruning rule saves, what the warm start costs, and how fast our own search is."""

from typing import Any

import pandas as pd
import streamlit as st

from sparse_frontier.charts.paper_search import bound_text, convergence_figure
from sparse_frontier.data.common import count
from sparse_frontier.engine import EngineError, Market, Portfolio, Setting
from sparse_frontier.engine.paper import Comparison, PaperResult, compare
from sparse_frontier.study.posing.view import View
from sparse_frontier.study.text import number
from sparse_frontier.ui.background.threads import lengthy_claim
from sparse_frontier.ui.components.page import show_chart
from sparse_frontier.ui.pages.search.problem import (
    ASSETS_HELP,
    drop_rate_slider,
    explain_failure,
    objective_unit,
    paper_problem,
)

MOST_NODES, MOST_SECONDS = 100_000, 10.0
_BY_DIGEST: dict[Any, Any] = {Market: lambda market: market.digest, Setting: repr}


@st.cache_resource(max_entries=32, show_spinner="Searching…", hash_funcs=_BY_DIGEST)
def _compare(
    market: Market, setting: Setting, drop_rate: float, nodes: int, seconds: float
) -> Comparison:
    with lengthy_claim():
        return compare(market, setting, drop_rate, nodes, seconds)


def draw_comparison(view: View) -> None:
    size, rate, nodes, seconds = st.columns(4, gap="medium")
    kept: dict[str, Any] = {"persist_state": "session"}
    most = view.market.n_assets
    n_assets = size.number_input(
        "Assets", 1, most, min(most, 25), key=f"race assets of {most}", help=ASSETS_HELP, **kept
    )
    with rate:
        drop_rate = drop_rate_slider("race drop rate", 30)
    node_limit = nodes.number_input(
        "Node limit", 1, MOST_NODES, 20_000, 5000, key="race nodes", **kept
    )
    time_limit = seconds.number_input(
        "Time limit (s for each search)",
        0.1,
        MOST_SECONDS,
        1.0,
        0.5,
        "%.1f",
        key="race time",
        **kept,
    )
    try:
        market, setting = paper_problem(view, n_assets)
        found = _compare(market, setting, drop_rate, node_limit, time_limit)
    except EngineError as error:
        explain_failure(view, error)
        return

    _draw_headline(found)
    st.dataframe(_table(found, objective_unit(view, setting)), hide_index=True)
    st.caption(
        f"On {count(market.n_assets, 'asset')}, timed just now. Error is the gap to the best "
        "objective found. Our search takes milliseconds to set up, which pays off on larger "
        "markets."
    )
    curves = dict(zip(("with the rule", "without it"), found.curves, strict=True))
    show_chart(convergence_figure(curves, objective_unit(view, setting)), "race bounds")


def _draw_headline(found: Comparison) -> None:
    saved, error, theirs, ours = st.columns(4, gap="medium")
    reduction, warm = found.node_reduction, found.warm
    saved.metric(
        "Nodes saved by the rule",
        "Unknown" if reduction is None else f"{reduction:.0%}",
        help="Known only if the searches with and without it both finish within the limits.",
    )
    error.metric(
        "Error from the warm start",
        "Infeasible"
        if warm is None
        else _error(found, warm.portfolio)
        if warm.stop == "finished"
        else "Unknown",
        help="Known only if it finishes. Infeasible if what it keeps cannot beat γ.",
    )
    theirs.metric("Algorithm 1", _time(found.with_rule.seconds, found.with_rule.stop == "finished"))
    ours.metric("Our search", _time(found.our_seconds, found.ours.proven))


def _time(seconds: float, finished: bool = True) -> str:
    text = f"{number(1000 * seconds, 2)} ms" if seconds < 0.995 else f"{number(seconds, 2)} s"
    return text if finished else f"over {text}"


def _error(found: Comparison, portfolio: Portfolio) -> str:
    return f"{number(100 * found.error(portfolio), 2)}%"


def _table(found: Comparison, unit: str) -> pd.DataFrame:
    def row(
        name: str, portfolio: Portfolio, nodes: str, seconds: float, end: str
    ) -> dict[str, str]:
        return {
            "Method": name,
            "Outcome": "Proven optimal" if portfolio.proven else end,
            "Nodes": nodes,
            "Time": _time(seconds),
            "Holdings": str(portfolio.support.size),
            f"Objective ({unit})": bound_text(portfolio.objective),
            "Lower bound": bound_text(portfolio.lower_bound),
            "Error": _error(found, portfolio),
        }

    def paper(name: str, result: PaperResult) -> dict[str, str]:
        end = "Not proven" if result.stop == "finished" else f"Stopped: {result.stop}"
        return row(name, result.portfolio, f"{result.nodes:,}", result.seconds, end)

    rows = [
        paper("Algorithm 1", found.with_rule),
        paper("Without the pruning rule", found.without_rule),
    ]
    if found.warm is not None:
        rows.append(paper(f"Warm start, {found.warm.removed.size} removed", found.warm))
    rows.append(row("Our search", found.ours, "", found.our_seconds, "Stopped: time limit"))
    return pd.DataFrame(rows)
