"""From a refusal to the changes of options that are known to end it."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from sparse_frontier.engine import EngineError, InfeasibleError
from sparse_frontier.engine.common import Change, Remedy, Wanted
from sparse_frontier.study.options import ACCOUNT_OPTIONS, Choices, GroupLimit, MandateOptions
from sparse_frontier.study.posing.change_size import ChangeSize, change_size, changed_options

# It raises an `EngineError` unless the choices give what was asked for.
Attempt = Callable[[Choices], object]

ATTEMPT_SECONDS = 1.0
ALL_ATTEMPTS_SECONDS = 6.0
MOST_OFFERS = 4
MOST_TRIED = 8
MOST_IN_A_CHAIN = 3
# The controls of options that have no row in the report, and so no label of their own.
_OTHER_LABELS = {
    "least_risk": "Min risk",
    "max_sharpe": "Max Sharpe",
    "beta": "Sparsity penalty β",
    "window": "Lookback",
    "hold": "Rebalance every",
    "cost": "Charged (bp)",
    "betas": "Grid over β",
    "gammas": "Grid over γ",
}


@dataclass(frozen=True)
class Offer:
    """A remedy, with the choices that it leads to."""

    remedy: Remedy
    choices: Choices


def edit_assets(label: str) -> Remedy:
    return Remedy.of(label, asset_table=Wanted.INPUT)


def offers(
    error: EngineError, choices: Choices, attempt: Attempt, factor: float = 1.0
) -> list[Offer]:
    """The remedies that `attempt` accepts, and then those that need the user's input.

    A remedy that meets another refusal is joined with a remedy for that one. Where no portfolio is
    possible, the smallest change is first. `factor` turns the unit of time of the errors into that
    of `choices`.
    """
    deadline = time.monotonic() + ALL_ATTEMPTS_SECONDS

    def checked(remedy: Remedy, links_left: int = 0) -> Offer | None:
        changed = applied(choices, remedy, factor)
        try:
            attempt(changed)
        except EngineError as refusal:
            more = (each for each in _changing(refusal, changed) if links_left and in_time())
            return next(filter(None, (checked(remedy + x, links_left - 1) for x in more)), None)
        return Offer(remedy, changed)

    def in_time() -> bool:
        return time.monotonic() < deadline

    def size(remedy: Remedy) -> ChangeSize:
        return change_size(choices, applied(choices, remedy, factor))

    impossible = isinstance(error, InfeasibleError)
    suggested = _changing(_of_limits_alone(error, choices, attempt), choices)
    if impossible:
        suggested.sort(key=size)
    found: list[Offer | None] = []
    for remedy in suggested[:MOST_TRIED]:
        if in_time() or not any(found):
            found.append(checked(remedy, MOST_IN_A_CHAIN - 1))
    # Resets are no way out where only other data helps, or where `attempt` cannot see the fault.
    fall_back = not (
        any(found)
        or any(each.wants in ("data", "frequency") for each in error.remedies)
        or checked(Remedy(""))
    )
    if fall_back:
        found = [checked(each) for each in _single_resets(choices) if in_time()]
    if fall_back and not any(found):
        found = [next(filter(None, map(checked, _last_resorts())), None)]
    distinct: dict[Choices, Offer] = {}
    for offer in filter(None, found):
        distinct.setdefault(offer.choices, offer)
    working = list(distinct.values())
    if impossible:
        working = _worth_taking(working, choices)
    inputs = (Offer(each, applied(choices, each)) for each in error.remedies if each.wants)
    return [*working[:MOST_OFFERS], *inputs]


def _of_limits_alone(error: EngineError, choices: Choices, attempt: Attempt) -> EngineError:
    """The refusal without an automatic goal, which follows the limits and needs no remedy."""
    if not (
        isinstance(error, InfeasibleError) and {"risk_budget", "target"} & {*choices.automatic}
    ):
        return error
    try:
        attempt(replace(choices, model="min-risk", least_risk=True, beta=None))
    except InfeasibleError as conflict:
        if any(each.changes for each in conflict.remedies):
            return conflict
    except EngineError:
        pass  # the least risk cannot be asked for here
    return error


def _worth_taking(working: list[Offer], choices: Choices) -> list[Offer]:
    """Smallest first, without several changes where one is enough, or needless wild risk."""
    sizes = {offer: change_size(choices, offer.choices) for offer in working}
    if any(size.n_changes == 1 for size in sizes.values()):
        working = [offer for offer in working if sizes[offer].n_changes == 1]
    if any(not sizes[offer].wild_risk for offer in working):
        working = [offer for offer in working if not sizes[offer].wild_risk]
    return sorted(working, key=sizes.__getitem__)


def with_way_back(found: list[Offer], choices: Choices, earlier: Choices) -> list[Offer]:
    """The offers, with one that loosens what was set since `earlier`, which gave a portfolio.

    Unless one of them does so already, it puts back the earlier values.
    """
    just_set = changed_options(earlier, choices)
    loosened = (changed_options(choices, offer.choices) for offer in found)
    if not just_set or any(names and names <= just_set for names in loosened):
        return found
    label = "Undo the last changes"
    if len(just_set) == 1:
        label = f"Undo the change to “{_label_of(*just_set)}”"
    back = Remedy.of(label, **{name: getattr(earlier, name) for name in just_set})
    return [*found, Offer(back, earlier)]


def _label_of(name: str) -> str:
    spelled = name.replace("_", " ").capitalize()
    return Choices.declared()[name].label or _OTHER_LABELS.get(name) or spelled


def _changing(error: EngineError, choices: Choices) -> list[Remedy]:
    """The error's remedies that need no input, in terms of the options that the user set."""
    remedies = [each for each in error.remedies if each.changes and not each.wants]
    if choices.only is None:
        return remedies
    # To the engine, trading one way is a bound on each asset.
    bounds = "lower_bounds" if choices.only == "buy" else "upper_bounds"
    others = [each for each in remedies if all(x.option != bounds for x in each.changes)]
    if len(others) == len(remedies):
        return remedies
    label = "Allow sales" if choices.only == "buy" else "Allow purchases"
    return [Remedy.of(label, only=None), *others]


def _single_resets(choices: Choices) -> Iterator[Remedy]:
    fresh = Choices()
    for name, option in Choices.declared().items():
        changed = getattr(choices, name) != getattr(fresh, name)
        if changed and option.flag is not None and name not in ACCOUNT_OPTIONS:
            yield Remedy.of(f"Reset “{_label_of(name)}”", **{name: None})


def _last_resorts() -> Iterator[Remedy]:
    yield Remedy.of(
        "Clear the mandate",
        **dict.fromkeys([*MandateOptions.declared(), "least_risk", "max_sharpe", "only"]),
    )
    settings = (name for name in Choices.declared() if name not in ACCOUNT_OPTIONS)
    yield Remedy.of(
        "Reset every setting", **dict.fromkeys(settings) | {"ignore_asset_limits": True}
    )


def applied(choices: Choices, remedy: Remedy, factor: float = 1.0) -> Choices:
    for change in remedy.changes:
        if change.value is not Wanted.INPUT:
            choices = replace(choices, **_as_options(choices, change, factor))
    return choices


def _as_options(choices: Choices, change: Change, factor: float) -> dict[str, Any]:
    option, value, subject = change
    if subject:
        name = "exposure" if option.endswith("exposure") else "group"
        side: dict[str, Any] = {"least" if option.startswith("min") else "most": value}
        limits = (
            each._replace(**side) if _same_name(each.name, subject) else each
            for each in getattr(choices, name)
        )
        return {name: tuple(each for each in limits if each != GroupLimit(each.name, None, None))}
    if option in ("min_weights", "max_weights", "lower_bounds", "upper_bounds"):
        return {"ignore_asset_limits": True}
    if value is None:
        # The screen excludes assets in the same way as the user does.
        screen = {"screen": False} if option == "never" else {}
        return {option: getattr(Choices, option), **screen}
    scaled = Choices.declared()[option].scaling.apply(value, factor)
    return {option: float(f"{scaled:.13g}") if isinstance(scaled, float) else scaled}


def _same_name(typed: str, known: str) -> bool:
    return typed.casefold() in (known.casefold(), f"market {known.casefold()}")
