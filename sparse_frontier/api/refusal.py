"""A refusal as a script meets it: the cause, and each way out as keywords that were tried."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from sparse_frontier.api.inputs import Inputs
from sparse_frontier.api.sources import caution_text
from sparse_frontier.engine import EngineError, InfeasibleError
from sparse_frontier.engine.common import Remedy
from sparse_frontier.study.options import Choices
from sparse_frontier.study.posing.remedies import Offer, offers
from sparse_frontier.study.sharing.keywords import Keywords, Spelling, keywords_of
from sparse_frontier.study.units import units_of

_PLACEHOLDERS = {
    "asset_table": "FILE",
    "exchange_rate": "CODE=RATE",
    "frequency": "daily|weekly|monthly",
}


@dataclass(frozen=True)
class WayOut(Remedy):
    """`study.replace(**way.keywords)` takes it. If it `wants` an input, add that too."""

    keywords: Keywords = field(default_factory=dict, hash=False)


class RefusalError(EngineError):
    """Its `remedies` are ways out, and its message spells them."""

    remedies: tuple[WayOut, ...]
    message = ""

    def __str__(self) -> str:
        return self.message


class InfeasibleRefusalError(RefusalError, InfeasibleError):
    remedies: tuple[WayOut, ...]


def explained(
    error: EngineError, inputs: Inputs, attempt: Callable[[Keywords], object]
) -> RefusalError:
    """`attempt` raises an `EngineError` unless the study works with these changes."""
    ways = _ways_out(error, inputs, attempt)
    lost_rows = (each for each in inputs.table.cautions if each.severe or each.all_rows)
    lines = [caution_text(each, inputs.spelling) for each in lost_rows]
    if ways:
        lines.append(f"{error.cause} What to do, any one of:")
        lines += [f"  {way.label}: {_spelled(way, inputs.spelling)}" for way in ways]
    else:
        lines.append(str(error))
    refusal = RefusalError(error.cause)
    if isinstance(error, InfeasibleError):
        refusal = InfeasibleRefusalError(error.cause, error.gamma_limit, error.proven)
    refusal.remedies = tuple(ways)
    refusal.message = "\n".join(lines)
    return refusal


def _ways_out(
    error: EngineError, inputs: Inputs, attempt: Callable[[Keywords], object]
) -> Sequence[WayOut]:
    if not (error.proven if isinstance(error, InfeasibleError) else error.remedies):
        return []
    own = inputs.choices

    def changes(choices: Choices) -> Keywords:
        before, after = (keywords_of(x, units_of(inputs.table, x).years) for x in (own, choices))
        changed = {name: value for name, value in after.items() if before.get(name) != value}
        # A γ or β that a remedy lifts goes back to the keyword's default, which is zero.
        lifted = [name for name in ("gamma", "beta") if getattr(choices, name) is None]
        gone = [*(name for name in before if name not in after), *changed.keys() & lifted]
        return changed | {name: None for name in gone if name in before}

    def way_out(offer: Offer) -> WayOut:
        return WayOut(offer.remedy.label, offer.remedy.changes, changes(offer.choices))

    factor = 1 / units_of(inputs.table, own).years
    return [way_out(x) for x in offers(error, own, lambda new: attempt(changes(new)), factor)]


def _spelled(way: WayOut, spelling: Spelling) -> str:
    parts = []
    if way.wants == "data":
        parts.append("other files")
    elif way.wants:
        parts.append(spelling.wanted(way.wants, _PLACEHOLDERS.get(way.wants, "VALUE")))
    if way.keywords:
        parts.append(spelling.changes(way.keywords))
    return ", ".join(parts)
