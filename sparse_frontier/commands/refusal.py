"""A refusal as a terminal shows it: the cause, and then each remedy as flags."""

import shlex
from collections.abc import Callable, Iterator
from dataclasses import replace

from sparse_frontier.commands.flags import Inputs, flag_of
from sparse_frontier.engine import EngineError, InfeasibleError
from sparse_frontier.study.options import Choices, Switch
from sparse_frontier.study.posing.remedies import Offer, offers

_WANTED = {
    "asset_table": "--asset-table FILE",
    "exchange_rate": "--exchange-rate CODE=RATE",
    "frequency": "--frequency daily|weekly|monthly",
    "data": "other files",
}


def explain(error: EngineError, inputs: Inputs, attempt: Callable[[Inputs], object]) -> str:
    """`attempt` raises an `EngineError` unless the command would accept its inputs."""
    if isinstance(error, InfeasibleError) and not error.proven:
        return str(error)
    if not (error.remedies or isinstance(error, InfeasibleError)):
        return str(error)
    found = offers(error, inputs.choices, lambda choices: attempt(replace(inputs, choices=choices)))
    lines = [f"  {each.remedy.label}: {', '.join(_flags(inputs.choices, each))}" for each in found]
    return "\n".join([f"{error.cause} What to do, any one of:", *lines]) if lines else str(error)


def _flags(before: Choices, offer: Offer) -> Iterator[str]:
    added, removed = [_WANTED[offer.remedy.wants]] if offer.remedy.wants else [], []
    for name, option in Choices.declared().items():
        value, flag = getattr(offer.choices, name), flag_of(name)
        if option.flag is None or value == getattr(before, name):
            continue
        if value == getattr(Choices, name):
            removed.append(flag)
        elif isinstance(option.kind, Switch):
            added.append(flag)
        else:
            added += [f"{flag} {shlex.quote(text)}" for text in option.kind.write(value)]
    if added:
        yield " ".join(added)
    if removed:
        yield f"without {' '.join(removed)}"
