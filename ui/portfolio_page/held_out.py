"""The portfolio's held-out Sharpe ratio: its card, and its rows in the report."""

from collections.abc import Callable
from typing import NamedTuple

from engine import EngineError, Portfolio
from engine.validation import N_RUNS
from study.held_out import ratio, with_error
from study.text import percent
from study.view import View
from ui.components.escaping import escape_markdown
from ui.session.crowd import extras_wait
from ui.session.held_out import HeldOut, held_out, runs_unasked, size_of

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
        test.follow(lambda: card(_reading(test, size_of(view, portfolio))))


def held_out_reading(view: View, portfolio: Portfolio) -> Reading:
    """What the card would say now. It starts no work."""
    test = _card_test(view, portfolio)
    return test if isinstance(test, Reading) else _reading(test, size_of(view, portfolio))


def held_out_rows(view: View, portfolio: Portfolio) -> dict[str, str]:
    """For the report, which can wait a little for the figure. It needs no running page."""
    units, test = view.units, _test(view, portfolio)
    label = f"{units.ratio} {units.time}, held out"
    if isinstance(test, Reading):
        return {label: test.detail}
    test.wait(REPORT_PATIENCE)
    size = size_of(view, portfolio)
    evidence = test.evidence([size]) if test.watch.ready else None
    if evidence is None or (found := evidence.at(size)) is None:
        return {label: _reading(test, size).detail}
    doubts = [] if found.proven else ["fits not proven"]
    if found.runs_held < N_RUNS:
        doubts.append(f"sat out {N_RUNS - found.runs_held} of {N_RUNS} runs")
    equal = with_error(evidence.equal_weights, evidence.equal_weights_error)
    return {
        label: ", ".join([with_error(found.held_out, found.error), *doubts]),
        f"{units.risk} {units.time}, held out": percent(found.volatility),
        f"{units.ratio} {units.time}, equal weights": equal,
    }


def _card_test(view: View, portfolio: Portfolio) -> HeldOut | Reading:
    return Reading("–", "on request, below") if extras_wait(view) else _test(view, portfolio)


def _test(view: View, portfolio: Portfolio) -> HeldOut | Reading:
    if not portfolio.holdings:
        return Reading("–", "nothing is held")
    try:
        test = held_out(view, size_of(view, portfolio))
    except EngineError as error:
        why = "needs a history" if view.table.moments else "cannot be tested"
        return Reading("–", why, escape_markdown(str(error)))
    if runs_unasked(view) or test.watch.job.search.fits():
        return test
    return Reading("–", "see the Sparsity page")


def _reading(test: HeldOut, size: int) -> Reading:
    if failure := test.watch.job.failure:
        return Reading("–", "the test failed", escape_markdown(failure))
    if not test.watch.ready:
        return Reading("…", "still being tested")
    evidence = test.evidence([size])
    if (found := evidence.at(size)) is None:
        return Reading("–", "no fit has this size" if evidence.proven else "no fit found")
    equal = ratio(evidence.equal_weights, found.error)
    risk = f"Their {test.view.units.risk.lower()} was {percent(found.volatility)}."
    detail, explanation = f"equal weights {equal}", f"{METHOD} {risk}"
    if found.runs_held < N_RUNS:
        explanation += f" {N_RUNS - found.runs_held} of {N_RUNS} fits had none, and sat out."
    if not found.proven:
        detail = "fits not proven"
        explanation += f" Some fits are only the best found. Equal weights earned {equal}."
    return Reading(with_error(found.held_out, found.error), detail, explanation)
