"""Algorithm 1 on a few assets, one node at a time."""

from collections.abc import Mapping, Sequence

import pandas as pd
import streamlit as st

from sparse_frontier.charts.paper_search import bound_text, convergence_figure
from sparse_frontier.charts.tree import STATES, set_text, tree_figure
from sparse_frontier.data.common import count
from sparse_frontier.engine import EngineError
from sparse_frontier.engine.paper import PaperResult, Trace, TreeNode, convergence, paper_search
from sparse_frontier.study.posing.view import View
from sparse_frontier.ui.background.threads import THREAD_BUDGET
from sparse_frontier.ui.components.escaping import escape_markdown
from sparse_frontier.ui.components.page import show_chart
from sparse_frontier.ui.pages.search.problem import (
    ASSETS_HELP,
    drop_rate_slider,
    explain_failure,
    kept,
    objective_unit,
    paper_problem,
)

MOST_ASSETS, MOST_NODES = 10, 300


def draw_steps(view: View) -> None:
    size, rate, rule = st.columns(3, gap="medium", vertical_alignment="center")
    n_assets = size.slider("Assets", 2, MOST_ASSETS, help=ASSETS_HELP, **kept("tree assets", 7))
    with rate:
        drop_rate = drop_rate_slider("tree drop rate", 0)
    pruning = rule.toggle("Pruning rule", **kept("tree pruning", True))
    try:
        market, setting = paper_problem(view, n_assets)
        with THREAD_BUDGET.claim():
            result = paper_search(
                market,
                setting,
                drop_rate=drop_rate,
                pruning=pruning,
                node_limit=MOST_NODES,
                trace=True,
            )
    except EngineError as error:
        explain_failure(view, error)
        return
    trace, names = result.trace, market.names
    assert trace is not None

    picture, story = st.columns([5, 2], gap="small")
    with story:
        step = _choose_step(result.nodes, problem=(market.digest, setting, drop_rate, pruning))
        st.markdown(_narrate(result, trace, step, names))
    with picture:
        show_chart(tree_figure(trace, step, names), "tree")
    st.markdown("**The two bounds close in.** The search ends when they meet.")
    show_chart(
        convergence_figure({"": convergence(trace)}, objective_unit(view, setting), step),
        "tree bounds",
    )
    st.markdown(f"**The nodes so far.** Bounds are in {objective_unit(view, setting)}.")
    st.dataframe(_node_table(trace.tree(step), names), hide_index=True)


def _choose_step(last: int, problem: object) -> int:
    """A new problem opens on its finished tree."""
    if last == 0:
        return 0
    if st.session_state.get("tree problem") != problem or "tree step" not in st.session_state:
        st.session_state["tree problem"], st.session_state["tree step"] = problem, last

    def go_to(step: int) -> None:
        st.session_state["tree step"] = step

    step = st.slider("Nodes explored", 0, last, key="tree step")
    targets = {"Start": 0, "Back": max(step - 1, 0), "Next": min(step + 1, last)}
    with st.container(horizontal=True, gap="xsmall"):
        for label, target in targets.items():
            st.button(label, on_click=go_to, args=(target,), disabled=target == step)
    return step


def _narrate(result: PaperResult, trace: Trace, step: int, names: Sequence[str]) -> str:
    if step == result.nodes:
        return _outcome(result, names)
    if step == 0:
        removed = escape_markdown(set_text(names, result.removed))
        return (
            "The **root** holds nothing yet. Its lower bound, "
            f"{bound_text(trace.root.lower)}, is the objective of all assets free of charge."
            + (f" The warm start removed {removed}." if result.removed.size else "")
        )
    node, asset, left, right, cut = trace.steps[step - 1].branching
    best = trace.steps[step - 1].incumbent
    lines = [
        f"**Node {node.number}** had the least lower bound, {bound_text(node.lower)}. It holds "
        f"S = {escape_markdown(set_text(names, node.held))}, which scores {bound_text(node.upper)}"
        + (": **the best so far**." if best is node and node.held.size else ".")
    ]
    if asset is None or left is None or right is None:
        return f"{lines[0]} No candidate is left to branch on."
    name = escape_markdown(names[asset])
    fate = {
        None: "",
        "empty": " No asset is left, so it is cut.",
        "pruning rule": f" One more β cannot beat {bound_text(best.upper)}: **cut by the rule**.",
    }[cut]
    lines += [
        f"- **With {name}**, node {left.number}, the bound is {bound_text(left.lower)}.",
        f"- **Without it**, node {right.number}, the bound is {bound_text(right.lower)}.{fate}",
    ]
    return "\n".join(lines)


def _outcome(result: PaperResult, names: Sequence[str]) -> str:
    portfolio = result.portfolio
    held = escape_markdown(set_text(names, portfolio.support)) if portfolio.holdings else "all cash"
    if result.stop != "finished":
        ending = f"**Stopped at the limit of {MOST_NODES} nodes.** The best found"
    elif not portfolio.proven:
        removed = escape_markdown(set_text(names, result.removed))
        ending = (
            f"**Finished, but not proven:** the warm start removed {removed}. The best of the rest"
        )
    else:
        ending = (
            f"**Finished:** {count(result.nodes, 'node')} explored, and none left can do better. "
            f"Of {count(len(names), 'asset')}, the best"
        )
    return f"{ending} is {held}, with an objective of {bound_text(portfolio.objective)}." + (
        "\n\nPress **Start**, then **Next**, to replay the search." if result.nodes else ""
    )


def _node_table(tree: Mapping[int, TreeNode], names: Sequence[str]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Node": number,
            "Held, S": set_text(names, entry.node.held),
            "Candidates, P": set_text(names, entry.node.candidates),
            "Lower bound": bound_text(entry.node.lower),
            "Upper bound": bound_text(entry.node.upper),
            "State": STATES[entry.state].reason,
        }
        for number, entry in tree.items()
    )
