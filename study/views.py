"""From a view as it was typed to coefficients of the data's assets."""

import difflib
import re
from collections.abc import Sequence

from engine import EngineError
from engine.common import FrozenMap, Remedy
from engine.market import View

from .options import StatedView

_SIGN = re.compile(r"\s*([+-])?\s*")
_COEFFICIENT = re.compile(r"((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d{1,2})?)\s*[*×]\s*")
_NEXT_TERM = re.compile(r"\s*(?:$|(?=[+-]))")


def build_views(stated: Sequence[StatedView], names: Sequence[str]) -> tuple[View, ...]:
    views = []
    for each in stated:
        try:
            views.append(View(_coefficients(each.assets, names), each.value, each.confidence / 100))
        except EngineError as error:
            others = tuple(other for other in stated if other is not each)
            remedy = Remedy.of("Leave out that view", view=others)
            raise EngineError(f"In the view “{each}”: {error.cause}", remedy) from None
    return tuple(views)


def _coefficients(text: str, names: Sequence[str]) -> FrozenMap:
    """A name may itself hold spaces or hyphens, so the longest that fits is taken."""
    found: dict[str, float] = {}
    while text:
        sign = _SIGN.match(text)
        assert sign is not None
        text, factor = text[sign.end() :], -1.0 if sign[1] == "-" else 1.0
        if coefficient := _COEFFICIENT.match(text):
            text, factor = text[coefficient.end() :], factor * float(coefficient[1])
        name = _leading_name(text, names)
        found[name], text = found.get(name, 0.0) + factor, text[len(name) :].strip()
    return FrozenMap(found)


def _leading_name(text: str, names: Sequence[str]) -> str:
    fitting = [
        name
        for name in names
        if text[: len(name)].casefold() == name.casefold() and _NEXT_TERM.match(text, len(name))
    ]
    if fitting:
        return max(fitting, key=lambda name: (len(name), text.startswith(name)))
    wanted = re.split(r"\s[+-]|\+", text)[0].strip()
    close = difflib.get_close_matches(wanted.upper(), names, n=1)
    hint = f"Did you mean {close[0]}?" if close else "Write terms such as 0.5*NAME, with + or -."
    raise EngineError(f"the data has no asset named {wanted!r}. {hint}")
