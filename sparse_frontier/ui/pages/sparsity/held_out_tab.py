"""What each size earned on rows that it was not fitted to."""

from dataclasses import replace

import numpy as np
import pandas as pd
import streamlit as st

from sparse_frontier.charts.held_out import held_out_figure
from sparse_frontier.data.common import count
from sparse_frontier.engine import EngineError
from sparse_frontier.engine.analysis import beta_intervals
from sparse_frontier.engine.common import significant
from sparse_frontier.engine.validation import N_RUNS, Evidence, SizeEvidence
from sparse_frontier.study.evidence.held_out import build_procedure, caveats, sizes_to_test, verdict
from sparse_frontier.study.options import Choices
from sparse_frontier.study.posing.view import View
from sparse_frontier.study.text import number
from sparse_frontier.study.units import Units
from sparse_frontier.ui.background.held_out import MOST_ASSETS_UNASKED, HeldOutWatch, held_out
from sparse_frontier.ui.background.worker import WORKER
from sparse_frontier.ui.components.escaping import escape_markdown
from sparse_frontier.ui.components.held_out import TOPIC, follow_test
from sparse_frontier.ui.components.page import download_csv, show_chart
from sparse_frontier.ui.components.refusal import draw_refusal
from sparse_frontier.ui.pages.sparsity.tabs import hold, hold_clicked
from sparse_frontier.ui.state.posing import offers_for, pose
from sparse_frontier.ui.state.shared import quick_solve
from sparse_frontier.ui.state.tab import choose, current_table, viewer_id

FIRST_WAIT = 1.0  # seconds, in which small markets finish
# Each size takes five solves, so of many only the smallest are all drawn.
ALL_UP_TO, SMALLEST, SPREAD = 120, 50, 30


def draw_held_out(view: View) -> None:
    try:
        test = held_out(view)
    except EngineError as error:
        draw_refusal(error, offers_for(error, _require_testable), "test remedy")
        return
    if not _wanted(view):
        return
    if not test.ready:
        WORKER.wait_for(viewer_id(), [test], TOPIC, FIRST_WAIT)
    findings = st.container(gap="xsmall")
    follow_test(test, lambda: _draw_progress(test))
    if test.ready:
        with findings:
            _draw_findings(view, test)


def _require_testable(choices: Choices) -> None:
    posed = pose(current_table(), choices)
    build_procedure(posed.settled.table, posed.problem, posed.settled.choices)


def _wanted(view: View) -> bool:
    if (
        view.table.n_assets <= MOST_ASSETS_UNASKED
        or st.session_state.get("held out") == view.table.digest
    ):
        return True
    st.info(f"With this many assets, {N_RUNS} more fits take minutes and much memory.")
    asked = {"held out": view.table.digest}
    st.button("Cross-validate", on_click=lambda: st.session_state.update(asked))
    return False


def _draw_progress(watch: HeldOutWatch) -> None:
    if watch.job.failure:
        st.error(f"The cross-validation failed. {escape_markdown(watch.job.failure)}")
        st.button("Try again", on_click=watch.job.extend, args=(watch.sizes,))
    elif watch.unfinished:
        doing = "Proving the fits" if watch.ready else f"Fitting without each of {N_RUNS} folds"
        text = f"{doing}. Your portfolio's own search goes first."
        st.progress(watch.job.budget_used(watch.sizes), text)
    elif not watch.settled:
        label, icon = "Keep proving the fits", ":material/play_arrow:"
        st.button(label, on_click=watch.job.extend, args=(watch.sizes,), type="tertiary", icon=icon)


def _draw_findings(view: View, test: HeldOutWatch) -> None:
    search = test.job.search
    fits, current = search.fits(), view.size
    evidence = test.evidence(_some(sizes_to_test(fits, view.setting), current), only_held=True)
    first, *rest = verdict(evidence, view.units, view.choices.least_risk)
    if (best := evidence.best) is None:
        st.info(first)
        return
    st.markdown(f"**{first}** {' '.join(rest)}")
    show_chart(held_out_figure(evidence, current, view.units), "held out chart", hold_clicked)
    with st.container(horizontal=True, vertical_alignment="center"):
        _offer_size(view, best.size)
        _offer_gamma(view, evidence.at(current or 0) or best)
        download_csv("Figures", lambda: _table(evidence, view.units), "held_out.csv")
    notes = map(escape_markdown, caveats(evidence, fits, search.procedure))
    st.caption(
        f"Each of {N_RUNS} folds of the history is judged with portfolios fitted to the others. "
        "The upper curve is the mean of those fits, so it differs from the fit to the whole "
        "history. The errors allow for the fits sharing their data. The best size is chosen with "
        "hindsight. "
        "**Click a point** to hold that many. " + " ".join(notes)
    )


def _some(sizes: range, current: int | None) -> list[int]:
    if len(sizes) <= ALL_UP_TO:
        return list(sizes)
    spread = np.geomspace(sizes[SMALLEST], sizes[-1], SPREAD).round().astype(int).tolist()
    yours = [current] if current is not None and current in sizes else []
    return sorted({*sizes[:SMALLEST], *spread, *yours})


def _offer_size(view: View, size: int) -> None:
    """By β where some β selects the size, and otherwise by the cap."""
    steps = beta_intervals(view.path, replace(view.setting, max_assets=None))
    beta = next((step.typical_beta for step in steps if step.size == size), None)
    if beta is None:
        st.button(f"Hold {size}: set the cap", on_click=hold, args=(size,))
    else:
        change = {"beta": beta, "max_assets": None}
        st.button(f"Hold {size}: set β to {number(beta)}", on_click=choose, kwargs=change)


def _offer_gamma(view: View, found: SizeEvidence) -> None:
    """Only a step that changes the portfolio. The gap is a γ for the ellipsoid alone."""
    problem, current = view.problem, view.portfolio
    if current is None or view.choices.least_risk or view.choices.uncertainty != "covariance":
        return
    gamma = significant(found.shortfall)
    model = replace(problem.setting.model, gamma=view.units.per_year("gamma", gamma))
    moved = quick_solve(problem.market, problem.constraints, replace(problem.setting, model=model))
    if moved and moved.holdings and not np.allclose(moved.weights, current.weights, atol=1e-4):
        st.button(
            f"Set γ to {number(gamma)}, the overfitting gap of {count(found.size, 'holding')}",
            on_click=choose,
            kwargs={"gamma": gamma},
            help="The mean in-sample ratio of the five fits, less the cross-validated one.",
        )
    elif len(current.holdings) > 1:
        st.button(
            "Use the diagonal set",
            on_click=choose,
            kwargs={"uncertainty": "diagonal"},
            help="It doubts each asset's mean on its own, so γ changes the mix.",
        )


def _table(evidence: Evidence, units: Units) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Holdings": each.size,
            f"{units.ratio}, in-sample mean of the five fits": each.fitted,
            f"{units.ratio}, cross-validated": each.held_out,
            "Standard error": each.error,
            f"{units.ratio}, equal weights": evidence.equal_weights,
            f"{units.risk}, cross-validated ({units.percent})": each.volatility,
            "Net exposure (% of wealth)": 100 * each.net_exposure,
            "Folds held": each.runs_held,
            "Proven": each.proven,
        }
        for each in evidence.sizes
    )
