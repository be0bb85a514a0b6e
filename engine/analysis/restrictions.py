"""What each restriction costs: the answer with that one lifted and the others kept."""

from dataclasses import dataclass, replace

from ..problem import (
    Constraints,
    MaxReturn,
    MaxSharpe,
    MinRisk,
    Portfolio,
    Restriction,
    Setting,
    SizePath,
    best_size,
    restrictions_of,
    uses,
)
from ..search import depends_on_goal


@dataclass(frozen=True)
class Lifted:
    """The best portfolio found without a restriction. `binds` is known for a mandate's limits."""

    restriction: str
    sharpe: float
    n_held: int
    proven: bool
    binds: bool | None = None
    return_cost: float | None = None  # worst-case return forgone, with a mandate and a risk budget
    risk_cost: float | None = None  # volatility added, under a mandate with a goal of least risk
    ratio_cost: float | None = None  # worst-case Sharpe ratio forgone, where that is the goal


@dataclass(frozen=True)
class Relief:
    """The problem that is left when one restriction is lifted."""

    restriction: Restriction
    constraints: Constraints
    setting: Setting

    def priced(self, best: Portfolio, current: Portfolio) -> Lifted:
        """`best` answers this problem, in the units of `current`."""
        mandate = current.constraints.mandate
        limit = self.restriction.limit
        label = self.restriction.label
        proven = best.proven and current.proven
        # At the same size the current portfolio is still allowed, however young the other search
        # is.
        same_size = not self.restriction.counts_holdings
        if not depends_on_goal(current.constraints, current.setting):
            sharpe = max(best.sharpe, current.sharpe) if same_size else best.sharpe
            return Lifted(label, sharpe, len(best.support), proven)
        model = current.setting.model
        scale = current.volatility
        if isinstance(model, MaxSharpe):
            cost = best.worst_case_sharpe - current.worst_case_sharpe
            scale = current.sharpe
        elif isinstance(model, MaxReturn):
            cost = best.worst_case_return - current.worst_case_return
        else:
            cost = current.volatility - best.volatility
        if abs(cost) < 1e-6 * scale or (cost < 0 and same_size):
            best = current
            cost = 0.0
        binding = {
            use.limit: use.binds for use in uses(mandate, current.market.names, current.weights)
        }
        binds = None if limit is None else binding[limit]
        lifted = Lifted(label, best.sharpe, len(best.support), proven, binds)
        if isinstance(model, MaxSharpe):
            return replace(lifted, ratio_cost=cost)
        if isinstance(model, MaxReturn):
            return replace(lifted, return_cost=cost)
        return replace(lifted, risk_cost=cost)


def reliefs(
    path: SizePath, setting: Setting, given: Constraints, screen_gamma: float | None
) -> list[Relief]:
    """One for each restriction in force.

    `given` are the constraints before screening, and `screen_gamma` is None if the screen is off.
    Only a limit on the number of holdings lets β choose another number.
    """
    size = max(best_size(path, setting)[0], 1)
    if not depends_on_goal(given, setting):
        same_size = Setting(MaxReturn(1.0), max_assets=size)  # asks for the best Sharpe ratio
    else:
        same_size = replace(setting, beta=0.0, max_assets=size) if setting.beta else setting
    found = []
    for restriction in restrictions_of(path.market, given, setting):
        rest, asked = restriction.changed(
            given, setting if restriction.counts_holdings else same_size
        )
        if isinstance(asked.model, MinRisk) and asked.model.excess_target <= 0 and not rest.mandate:
            continue  # what is left is met by cash alone
        rest = rest if screen_gamma is None else rest.screened(path.market, screen_gamma)
        found.append(Relief(restriction, rest, asked))
    if screen_gamma is not None:
        found.append(Relief(Restriction("Screen out weak assets", "never"), given, same_size))
    return sorted(found, key=lambda relief: relief.restriction.counts_holdings)
