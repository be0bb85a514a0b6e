"""What the exported functions say of their arguments: wrong types, and doubtful units."""

import sys
import warnings
from collections.abc import Callable, Iterable
from types import UnionType

from .errors import EngineError


class UnitsWarning(UserWarning):
    """A figure looks as if it were in another unit. It was used just as it was given.

    Returns, volatilities, rates and goals are in percent, and weights are fractions of wealth.
    Where the figure is meant, `warnings.simplefilter("ignore", UnitsWarning)` silences this.

    >>> import warnings
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     best = solve(market_from_moments([6], [[400]]), Setting(MaxReturn(risk_budget=0.15)))
    >>> caught[0].category is UnitsWarning
    True
    """


class ArgumentTypeError(EngineError, TypeError):
    """An argument is of the wrong type."""


def warn_of_units(find_doubts: Callable[[], Iterable[str]]) -> None:
    """Warn the caller of an exported function, unless that caller is this project's own code."""
    package = sys._getframe(2).f_globals.get("__package__") or ""
    if package.partition(".")[0] != "sparse_frontier":  # which shows its doubts as notes
        for sentence in find_doubts():
            warnings.warn(sentence, UnitsWarning, stacklevel=3)


def wrong_type(value: object, name: str, wanted: str) -> ArgumentTypeError:
    """`wanted` completes "must be", and may go on to say how to make one."""
    if isinstance(value, type):
        given = f"the class {value.__name__} itself"
    elif value is None or isinstance(value, int | float | str):
        given = f"{value!r:.40}"
    else:
        given = f"of type {type(value).__name__}"
    subject = name if " " in name else f"`{name}`"  # a phrase, or a parameter
    return ArgumentTypeError(f"{subject} is {given}, but must be {wanted}.")


def require_type(value: object, kind: type | UnionType, name: str, wanted: str) -> None:
    if not isinstance(value, kind):
        raise wrong_type(value, name, wanted)


def is_number(value: object) -> bool:
    """Whether it is one number, of Python's types or NumPy's."""
    return hasattr(type(value), "__float__") and getattr(value, "ndim", 0) == 0


def require_number(value: object, name: str, wanted: str = "a number") -> None:
    if not is_number(value):
        raise wrong_type(value, name, wanted)


def whole_number(value: float, name: str) -> int:
    """`value` as an int, if it has no fraction."""
    if not (is_number(value) and float(value).is_integer()):
        raise wrong_type(value, name, "a whole number")
    return int(value)
