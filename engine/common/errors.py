"""Errors and notes for the user. What a program needs of them is data, apart from their prose."""

from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple


class Wanted(Enum):
    INPUT = "input"  # in place of a value that only the user can give, such as a file


class Change(NamedTuple):
    """An option's new value, as the message states it: weights are in percent, and other figures
    in the unit of time of the problem. None lifts a limit. `subject` names a group."""

    option: str
    value: object
    subject: str = ""


@dataclass(frozen=True)
class Remedy:
    """`label` is an order, such as "Raise the risk budget to 17%". With no changes it is advice."""

    label: str
    changes: tuple[Change, ...] = ()

    @classmethod
    def of(cls, label: str, **values: object) -> "Remedy":
        return cls(label, tuple(Change(*pair) for pair in values.items()))

    @property
    def wants(self) -> str | None:
        """The option that the user must supply, if there is one."""
        return next((each.option for each in self.changes if each.value is Wanted.INPUT), None)

    def __add__(self, other: "Remedy") -> "Remedy":
        """Both together."""
        return Remedy(
            f"{self.label} and {uncapitalised(other.label)}", self.changes + other.changes
        )


def uncapitalised(text: str) -> str:
    return text[:1].lower() + text[1:]


class EngineError(ValueError):
    """A market or a setting that the engine cannot work with. The message says what to do.

    Args:
        cause: What is wrong, as a sentence. It is kept as `cause`.
        remedies: Changes that would help, each with a `label`. They are kept as `remedies`.

    >>> try:
    ...     Setting(MaxReturn(10), max_assets=0)
    ... except EngineError as error:
    ...     print(error)
    The maximum number of holdings must be at least 1.
    """

    def __init__(self, cause: str = "", *remedies: Remedy) -> None:
        super().__init__(cause)
        self.cause, self.remedies = cause, remedies

    def __str__(self) -> str:
        if not self.remedies:
            return self.cause
        first, *others = (each.label for each in self.remedies)
        return f"{self.cause} {'; or '.join([first, *map(uncapitalised, others)])}."


class CovarianceError(EngineError):
    """The covariance is too close to singular for its inverse to mean anything."""


class InfeasibleError(EngineError):
    """No portfolio satisfies the setting.

    Args:
        message: Why, as a sentence. It is kept as `cause`, and the others under their own names.
        gamma_limit: Where γ is the cause, the value that it must stay below, as a Sharpe ratio per
            unit of the market's time.
        proven: False if more search might still find a portfolio.
        remedies: Changes that would help, each with a `label`.

    >>> try:
    ...     solve(market_from_moments([5], [[100]]), Setting(MinRisk(1, gamma=0.6)))
    ... except InfeasibleError as error:
    ...     print(error.gamma_limit, error.proven)
    0.5 True
    """

    def __init__(
        self,
        message: str,
        gamma_limit: float | None = None,
        proven: bool = True,
        remedies: tuple[Remedy, ...] = (),
    ) -> None:
        super().__init__(message, *remedies)
        self.gamma_limit, self.proven = gamma_limit, proven


class Remark(str):
    """A note on something that the user asked for, and so no warning."""
