"""From a view as it was typed to coefficients of the data's assets."""

import difflib
import re
from collections.abc import Sequence

from sparse_frontier.engine import EngineError, Market
from sparse_frontier.engine.common import FrozenMap, Remedy
from sparse_frontier.engine.market import View
from sparse_frontier.study.options import StatedView

_SIGN = re.compile(r"\s*([+-])?\s*")
_COEFFICIENT = re.compile(r"((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d{1,2})?)\s*[*×]\s*")
_ROUNDING = 1e-6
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


def contradiction_warning(views: Sequence[View], market: Market) -> str | None:
    """Certain views hold exactly in the `market` that they moved, unless they cannot all hold."""
    means = dict(zip(market.names, market.mean.tolist(), strict=True))
    unmet = []
    for view in views:
        terms = [factor * means.get(name, 0.0) for name, factor in view.coefficients.items()]
        size = sum(map(abs, terms)) + abs(view.value) + max(map(abs, means.values()))
        if view.confidence == 1 and abs(sum(terms) - view.value) > _ROUNDING * size:
            unmet.append(f"{_written(view)} is {sum(terms):.4g}, not {view.value:.4g}")
    if not unmet:
        return None
    return (
        "Views at full confidence contradict each other, so they are met only as nearly as they "
        f"can be: {'; '.join(unmet)}. Change one, or lower its confidence."
    )


def _written(view: View) -> str:
    terms = []
    for name, factor in view.coefficients.items():
        size = "" if abs(factor) == 1 else f"{abs(factor):g}*"
        terms.append(f"{'-' if factor < 0 else '+'} {size}{name}")
    return " ".join(terms).removeprefix("+ ")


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
