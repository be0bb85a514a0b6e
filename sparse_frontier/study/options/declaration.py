"""How an option is declared. Its flag, link parameter, scenario field and report row follow."""

from dataclasses import dataclass, field, fields, replace
from enum import Enum
from typing import Any, Self

from sparse_frontier.engine.market import scale_rate, scale_root

from .kinds import Kind


class Scaling(Enum):
    """How a figure grows with the unit of time."""

    NONE = "none"  # weights, counts and names
    RATE = "rate"  # returns, variances and β
    ROOT = "root"  # volatilities, γ and Sharpe ratios

    def apply(self, value: Any, factor: float) -> Any:
        """`value` in a unit of time `factor` times as long."""
        if self is Scaling.NONE or value is None:
            return value
        if isinstance(value, tuple):
            return tuple(self.apply(each, factor) for each in value)
        if hasattr(value, "rescaled"):
            return value.rescaled(factor)
        return scale_rate(value, factor) if self is Scaling.RATE else scale_root(value, factor)


@dataclass(frozen=True)
class Option:
    kind: Kind
    scaling: Scaling
    help: str  # of the flag
    label: str = ""  # of the report's row; without one it has no row of its own
    unit: str = ""  # follows the value in that row; a figure that scales also gets its unit of time
    metavar: str | None = None
    flag: str | None = ""  # empty: the option's name with hyphens; None: it has no flag
    private: bool = False  # it stays out of the address, and in a link only when asked


def option(default: Any, kind: Kind, scaling: Scaling, help: str, **more: Any) -> Any:
    """A field of an `Options` class. `more` are the other fields of `Option`."""
    return field(default=default, metadata={"option": Option(kind, scaling, help, **more)})


@dataclass(frozen=True, kw_only=True)
class Options:
    """A group of options, each declared with `option`."""

    @classmethod
    def declared(cls) -> dict[str, Option]:
        return {each.name: each.metadata["option"] for each in fields(cls)}

    @classmethod
    def of(cls, wider: "Options") -> Self:
        """This group's part of `wider`, such as a cache key that other options do not change."""
        return cls(**{name: getattr(wider, name) for name in cls.declared()})

    def rescaled(self, factor: float) -> Self:
        """The same choices in a unit of time `factor` times as long."""
        scaled = {
            name: each.scaling.apply(getattr(self, name), factor)
            for name, each in self.declared().items()
        }
        return replace(self, **scaled)
