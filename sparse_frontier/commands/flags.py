"""Flags from the declarations of the options. Their values go to `Study` as they were typed."""

import argparse
from collections.abc import Callable
from typing import Any

from sparse_frontier.api.keywords import GOALS, KEYWORDS, parse
from sparse_frontier.study.options import Assets, Figures, Kind, OneOf, Option, Options, Switch
from sparse_frontier.study.options.choices import SUGGESTED
from sparse_frontier.study.sharing.keywords import AUTOMATIC, AsFlags, keyword_names


def add_flags(parser: argparse.ArgumentParser, title: str, options: type[Options]) -> None:
    """A flag that is not given stays None, so that its default is the declared one."""
    group = parser.add_argument_group(title)
    declared = options.declared()
    goals = group.add_mutually_exclusive_group() if "model" in declared else group
    for name, keyword in keyword_names(options).items():
        option = declared[name]
        may_be_automatic = name in SUGGESTED
        also = f"; {AUTOMATIC} takes the dashboard's suggestion" if may_be_automatic else ""
        (goals if name in GOALS else group).add_argument(
            AsFlags().name(keyword),
            default=None,
            help=option.help.replace("%", "%%") + also,
            **_reading(option, may_be_automatic),
        )


def _reading(option: Option, may_be_automatic: bool) -> dict[str, Any]:
    kind = option.kind
    if isinstance(kind, Switch):
        return {"action": "store_true"}
    if isinstance(kind, OneOf):
        return {"choices": kind.choices}
    if isinstance(kind, Assets):
        return {"metavar": option.metavar}
    action = "append" if kind.many and not isinstance(kind, Figures) else "store"
    return {"action": action, "type": _checker(kind, may_be_automatic), "metavar": option.metavar}


def _checker(kind: Kind, may_be_automatic: bool) -> Callable[[str], str]:
    """So that a mistyped value is refused with the name of its flag."""

    def checked(text: str) -> str:
        try:
            if not (may_be_automatic and text == AUTOMATIC):
                parse(kind, text)
        except ValueError as expected:
            raise argparse.ArgumentTypeError(f"give {expected}, not {text!r}") from None
        return text

    return checked


def add_scenario_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("scenario").add_argument
    add("--scenario", metavar="FILE", help="settings saved on the dashboard; flags override them")
    add(
        "--without",
        action="append",
        default=[],
        type=_keyword,
        metavar="FLAG",
        help="put one of its settings, such as max-weight, back to the default; repeat it for more",
    )


def _keyword(flag: str) -> str:
    keyword = flag.lstrip("-").replace("-", "_")
    if keyword not in KEYWORDS:
        raise argparse.ArgumentTypeError(
            f"give the name of a flag, such as max-weight, not {flag!r}"
        )
    return keyword
