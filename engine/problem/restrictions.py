"""Everything that narrows a problem, one at a time, so that each can be lifted or moved."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..common import Change, Remedy, significant, some_names, uncapitalised
from ..market import Market
from .constraints import Constraints
from .limits import Limit, limits_of, uses
from .models import MaxSharpe, Setting
from .ratio import has_a_budget


@dataclass(frozen=True)
class Restriction:
    """`field` belongs to `Constraints` or to `Setting`.

    A part of the mandate also has its `limit`.
    """

    label: str
    field: str
    limit: Limit | None = None

    @property
    def counts_holdings(self) -> bool:
        return self.field in ("max_assets", "min_assets")

    def changed(
        self, constraints: Constraints, setting: Setting, value: Any = None
    ) -> tuple[Constraints, Setting]:
        """The problem with this restriction at `value`, or without it."""
        if self.limit is not None:
            return replace(
                constraints, mandate=self.limit.set_to(constraints.mandate, value)
            ), setting
        if self.counts_holdings:
            value = getattr(Setting, self.field) if value is None else value
            return constraints, replace(setting, **{self.field: value})
        return replace(constraints, **{self.field: getattr(Constraints, self.field)}), setting

    def remedy(self, value: Any = None) -> Remedy:
        """What `changed` does, as a change of options."""
        limit = self.limit
        option, subject = (self.field, "") if limit is None else (limit.kind, limit.group)
        if value is None:
            return Remedy(f"Drop “{self.label}”", (Change(option, None, subject),))
        if limit is None:
            floor = self.field == "min_assets"
            label = f"at {'least' if floor else 'most'} {value} held"
        else:
            floor, label = limit.is_floor, uncapitalised(str(replace(limit, value=value)))
            value = significant(100 * value, 12) if limit.is_weight else value
        change = Change(option, value, subject)
        return Remedy(f"{'Require' if floor else 'Allow'} {label}", (change,))


def restrictions_of(
    market: Market, constraints: Constraints, setting: Setting
) -> list[Restriction]:
    def some(assets: frozenset[int]) -> str:
        return (
            some_names(market.names, sorted(assets))
            if len(assets) <= 3
            else f"{len(assets)} assets"
        )

    in_force = {
        "long_only": "Long only" if constraints.long_only else None,
        "always": f"Always hold {some(constraints.always)}" if constraints.always else None,
        "never": f"Never hold {some(constraints.never)}" if constraints.never else None,
        "max_assets": f"At most {setting.max_assets} held" if setting.max_assets else None,
        "min_assets": f"At least {setting.min_assets} held" if setting.min_assets else None,
    }
    needs_a_budget = constraints.mandate.relative or isinstance(setting.model, MaxSharpe)
    return [
        *(
            Restriction(str(limit), "mandate", limit)
            for limit in limits_of(constraints.mandate)
            if not (needs_a_budget and _sets_the_budget(limit, constraints))
        ),
        *(Restriction(label, field) for field, label in in_force.items() if label),
    ]


def _sets_the_budget(limit: Limit, constraints: Constraints) -> bool:
    """Whether the weights could add up to zero without this limit, and cannot with it."""
    if limit.kind == "fully_invested":
        return True
    return not has_a_budget(limit.set_to(constraints.mandate, None)) and has_a_budget(
        constraints.mandate
    )


def allows_all_cash(constraints: Constraints, names: Sequence[str]) -> bool:
    """Whether holding nothing keeps to every limit, and costs nothing."""
    mandate, nothing = constraints.mandate, np.zeros(len(names))
    forced = mandate.size_ranges(names)[0][sorted(constraints.always)].any()
    crossed = any(use.crossed for use in uses(mandate, names, nothing))
    return not (forced or crossed or mandate.cost(names, nothing))
