"""The held-out figure of a portfolio's own size, or why there is none."""

from typing import NamedTuple

from sparse_frontier.engine import EngineError
from sparse_frontier.engine.validation import N_RUNS, Evidence, Procedure, SizeEvidence
from sparse_frontier.study.evidence.held_out import (
    HOLDINGS_LEFT_OUT,
    SIZE_FROM_BETA,
    at_exposure,
    hindsight,
    with_error,
)
from sparse_frontier.study.posing.view import View
from sparse_frontier.study.text import percent
from sparse_frontier.study.units import Units


class Untested(NamedTuple):
    """Why there is no held-out figure, or none yet."""

    reason: str
    detail: str = ""
    value: str = "–"


class Tested(NamedTuple):
    own: SizeEvidence
    evidence: Evidence
    procedure: Procedure
    size_from_beta: bool

    @property
    def caveats(self) -> list[str]:
        """What the fits left out, and what they knew with hindsight."""
        notes = [HOLDINGS_LEFT_OUT] if self.procedure.rests_on_holdings else []
        notes.extend(hindsight(self.procedure))
        if self.size_from_beta:
            notes.append(SIZE_FROM_BETA)
        return notes


Reading = Untested | Tested


def untestable(view: View, error: EngineError) -> Untested:
    """For the error that building the test met."""
    return Untested("needs a history" if view.table.moments else "cannot be tested", str(error))


def reading_of(view: View, evidence: Evidence, procedure: Procedure) -> Reading:
    """`evidence` is of the view's size alone, and in its units."""
    if not evidence.sizes:
        return Untested("no fit has this size" if evidence.proven else "no fit found")
    return Tested(evidence.sizes[0], evidence, procedure, view.setting.beta > 0)


def held_out_rows(reading: Reading, units: Units) -> dict[str, str]:
    """Labels and texts, for the report."""
    label = f"{units.ratio} {units.time}"
    if isinstance(reading, Untested):
        return {f"{label}, cross-validated": reading.reason}
    own, evidence = reading.own, reading.evidence
    doubts = [] if own.proven else ["fits not proven"]
    if own.runs_held < N_RUNS:
        doubts.append(f"sat out {N_RUNS - own.runs_held} of {N_RUNS} folds")
    to_beat = percent(evidence.volatility_to_beat(own)) + at_exposure(own.net_exposure)
    rows = {
        f"{label}, cross-validated": ", ".join([with_error(own.held_out, own.error), *doubts]),
        f"{units.risk} {units.time}, cross-validated": percent(own.volatility),
        f"{label}, equal weights": with_error(evidence.equal_weights, evidence.equal_weights_error),
        f"{units.risk} {units.time}, equal weights": to_beat,
    }
    if reading.caveats:
        rows["About the cross-validation"] = " ".join(reading.caveats)
    return rows
