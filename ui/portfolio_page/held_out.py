"""The portfolio's held-out Sharpe ratio: its card, and its rows in the report."""

import uuid
from collections.abc import Callable
from typing import NamedTuple

from engine import EngineError, Portfolio
from engine.validation import N_RUNS
from study.held_out import ratio, with_error
from study.text import percent
from study.view import View
from ui.background.held_out import MOST_ASSETS_UNASKED, HeldOutWatch, held_out
from ui.background.worker import WORKER
from ui.components.escaping import escape_markdown
from ui.components.held_out import TOPIC, follow_test
from ui.state.answer import extras_wait

METHOD = (
    "The same ratio for portfolios of this size, chosen your way, on rows that they were not "
    "fitted to, with its standard error. Trust it more than the fitted one. The Sparsity page "
    "has every size."
)
REPORT_PATIENCE = 15.0  # seconds


class Reading(NamedTuple):
    value: str
    detail: str
    explanation: str = METHOD


def draw_held_out(view: View, portfolio: Portfolio, card: Callable[[Reading], None]) -> None:
    """`card` is called at once, and again as the figure arrives."""
    test = _card_test(view, portfolio)
    if isinstance(test, Reading):
        card(test)
    else:
        follow_test(test, lambda: card(_reading(view, test)))


def held_out_reading(view: View, portfolio: Portfolio) -> Reading:
    """What the card would say now. It starts no work."""
    test = _card_test(view, portfolio)
    return test if isinstance(test, Reading) else _reading(view, test)


def held_out_rows(view: View, portfolio: Portfolio) -> dict[str, str]:
    """For the report, which can wait a little for the figure. It needs no running page."""
    units, test = view.units, _test(view, portfolio)
    label = f"{units.ratio} {units.time}, held out"
    if isinstance(test, Reading):
        return {label: test.detail}
    WORKER.wait_for(viewer := uuid.uuid4().hex, [test], TOPIC, REPORT_PATIENCE)
    WORKER.leave(viewer)
    size = view.size or 0
    evidence = test.evidence([size]) if test.ready else None
    if evidence is None or (found := evidence.at(size)) is None:
        return {label: _reading(view, test).detail}
    doubts = [] if found.proven else ["fits not proven"]
    if found.runs_held < N_RUNS:
        doubts.append(f"sat out {N_RUNS - found.runs_held} of {N_RUNS} runs")
    equal = with_error(evidence.equal_weights, evidence.equal_weights_error)
    return {
        label: ", ".join([with_error(found.held_out, found.error), *doubts]),
        f"{units.risk} {units.time}, held out": percent(found.volatility),
        f"{units.ratio} {units.time}, equal weights": equal,
    }


def _card_test(view: View, portfolio: Portfolio) -> HeldOutWatch | Reading:
    return Reading("–", "on request, below") if extras_wait(view) else _test(view, portfolio)


def _test(view: View, portfolio: Portfolio) -> HeldOutWatch | Reading:
    if not portfolio.holdings:
        return Reading("–", "nothing is held")
    try:
        test = held_out(view, view.size)
    except EngineError as error:
        why = "needs a history" if view.table.moments else "cannot be tested"
        return Reading("–", why, escape_markdown(str(error)))
    if view.table.n_assets <= MOST_ASSETS_UNASKED or test.job.search.fits():
        return test
    return Reading("–", "see the Sparsity page")


def _reading(view: View, test: HeldOutWatch) -> Reading:
    size = view.size or 0
    if failure := test.job.failure:
        return Reading("–", "the test failed", escape_markdown(failure))
    if not test.ready:
        return Reading("…", "still being tested")
    evidence = test.evidence([size])
    if (found := evidence.at(size)) is None:
        return Reading("–", "no fit has this size" if evidence.proven else "no fit found")
    equal = ratio(evidence.equal_weights, found.error)
    risk = f"Their {view.units.risk.lower()} was {percent(found.volatility)}."
    detail, explanation = f"equal weights {equal}", f"{METHOD} {risk}"
    if found.runs_held < N_RUNS:
        explanation += f" {N_RUNS - found.runs_held} of {N_RUNS} fits had none, and sat out."
    if not found.proven:
        detail = "fits not proven"
        explanation += f" Some fits are only the best found. Equal weights earned {equal}."
    return Reading(with_error(found.held_out, found.error), detail, explanation)
