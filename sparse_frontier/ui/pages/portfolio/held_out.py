"""How the portfolio held up on rows that it was not fitted to: its cards, and a sentence."""

import uuid
from collections.abc import Callable
from typing import NamedTuple

from sparse_frontier.data.common import count
from sparse_frontier.engine import EngineError, Portfolio
from sparse_frontier.engine.validation import N_RUNS
from sparse_frontier.study.evidence.held_out import (
    at_exposure,
    hindsight,
    ratio,
    with_error,
)
from sparse_frontier.study.evidence.own_size import Reading, Untested, reading_of, untestable
from sparse_frontier.study.posing.view import View
from sparse_frontier.study.text import percent
from sparse_frontier.ui.background.held_out import MOST_ASSETS_UNASKED, HeldOutWatch, held_out
from sparse_frontier.ui.background.worker import WORKER
from sparse_frontier.ui.components.escaping import escape_markdown
from sparse_frontier.ui.components.held_out import TOPIC, follow_test
from sparse_frontier.ui.state.answer import extras_wait

METHOD = (
    "For portfolios of this size, chosen your way, on data that they were not fitted to. Trust it "
    "more than the in-sample figure. The Sparsity page has every size."
)
REPORT_SECONDS = 15.0


class Card(NamedTuple):
    label: str
    value: str
    detail: str
    explanation: str | None = None


def follow_held_out(view: View, portfolio: Portfolio, draw: Callable[[Reading], None]) -> Reading:
    """`draw` is called at once, and again as the figure arrives."""
    test = _card_test(view, portfolio)
    if isinstance(test, Untested):
        draw(test)
        return test
    latest: list[Reading] = []

    def read_and_draw() -> None:
        latest[:] = [_reading(view, test)]
        draw(latest[0])

    follow_test(test, read_and_draw)
    return latest[0]


def held_out_cards(view: View, portfolio: Portfolio) -> list[Card]:
    """What they would say now. It starts no work."""
    test = _card_test(view, portfolio)
    return cards_of(view, test if isinstance(test, Untested) else _reading(view, test))


def cards_of(view: View, reading: Reading) -> list[Card]:
    """A portfolio that aims at low risk is judged on that first."""
    units = view.units
    labels = [
        f"Cross-validated {'tracking' if units.tracking else 'volatility'}",
        f"Cross-validated {units.short_ratio}",
    ]
    if isinstance(reading, Untested):
        explanation = escape_markdown(reading.detail) or METHOD
        cards = [Card(label, reading.value, reading.reason, explanation) for label in labels]
    else:
        own, evidence = reading.own, reading.evidence
        figures = [
            (percent(own.volatility), percent(evidence.volatility_to_beat(own))),
            (with_error(own.held_out, own.error), ratio(evidence.equal_weights, own.error)),
        ]
        notes = [
            METHOD,
            "After ± comes one standard error, which allows for the fits sharing their data.",
            f"The {units.risk.lower()} was {figures[0][0]}, against {figures[0][1]} for equal "
            f"weights{at_exposure(own.net_exposure)}.",
            *reading.caveats,
        ]
        if own.runs_held < N_RUNS:
            notes.append(f"{N_RUNS - own.runs_held} of {N_RUNS} fits had none, and sat out.")
        cards = [
            Card(
                label,
                value,
                f"equal weights {equal}" if own.proven else "fits not proven",
                " ".join(notes),
            )
            for label, (value, equal) in zip(labels, figures, strict=True)
        ]
    return cards if view.choices.least_risk else cards[1:]


def finding(view: View, portfolio: Portfolio, reading: Reading) -> tuple[str, bool]:
    """What was found and how it held up, as Markdown, and whether that is a warning."""
    units, held = view.units, count(len(portfolio.holdings), "asset")
    fitted_to = f"the {units.basis} returns" if units.basis else "this history"
    fit = f"fit {fitted_to} best" if portfolio.proven else "are the best fit found so far"
    start = (
        f"These **{held}** {fit}"
        if len(portfolio.holdings) > 1
        else "This **one asset** is the best fit found"
    )
    if isinstance(reading, Untested):
        return (
            f"{start}. That says little of the future. Cross-validated figure: {reading.reason}.",
            False,
        )
    own, evidence = reading.own, reading.evidence
    if view.choices.least_risk:
        to_beat = evidence.volatility_to_beat(own)
        worse = own.volatility > to_beat
        measure = f"a {units.risk.lower()}"
        figures = percent(own.volatility), percent(to_beat) + at_exposure(own.net_exposure)
    else:
        worse = own.held_out < evidence.equal_weights - 1e-9
        measure = f"{'an' if units.tracking else 'a'} {units.ratio_in_words}"
        figures = ratio(own.held_out, own.error), ratio(evidence.equal_weights, own.error)
    outcome = (
        "**did worse than equal weights**" if worse else "did at least as well as equal weights"
    )
    chance = (
        ", which may be chance"
        if evidence.like_equal_weights and not view.choices.least_risk
        else ""
    )
    remarks = ""
    if reading.procedure.rests_on_holdings:
        remarks += " That test leaves out your holdings and limits on trading."
    if any(hindsight(reading.procedure)):
        remarks += " Some of your choices give it hindsight."
    return (
        f"{start}{', but' if worse else ', and'} on data that it had not seen, this way of "
        f"choosing {outcome}: {measure} of {figures[0]} against {figures[1]}{chance}.{remarks}"
    ), worse


def awaited_reading(view: View, portfolio: Portfolio) -> Reading:
    """For the report, which can wait a little for the figure. It needs no running page."""
    test = _test(view, portfolio)
    if isinstance(test, Untested):
        return test
    viewer = uuid.uuid4().hex
    WORKER.wait_for(viewer, [test], TOPIC, REPORT_SECONDS)
    WORKER.leave(viewer)
    return _reading(view, test)


def _card_test(view: View, portfolio: Portfolio) -> HeldOutWatch | Untested:
    return Untested("on request, below") if extras_wait(view) else _test(view, portfolio)


def _test(view: View, portfolio: Portfolio) -> HeldOutWatch | Untested:
    if not portfolio.holdings:
        return Untested("nothing is held")
    try:
        test = held_out(view, view.size)
    except EngineError as error:
        return untestable(view, error)
    if view.table.n_assets <= MOST_ASSETS_UNASKED or test.job.search.fits():
        return test
    return Untested("see the Sparsity page")


def _reading(view: View, test: HeldOutWatch) -> Reading:
    if failure := test.job.failure:
        return Untested("the test failed", failure)
    if not test.ready:
        return Untested("still being tested", value="…")
    return reading_of(view, test.evidence([view.size or 0]), test.job.search.procedure)
