"""A portfolio against its mandate: the limits, the sectors and the trades."""

from collections.abc import Mapping

import pandas as pd

from sparse_frontier.data.common import AssetTable, listed
from sparse_frontier.engine import Portfolio
from sparse_frontier.engine.problem import Use, uses
from sparse_frontier.study.posing.mandates import fractions, sectors_of
from sparse_frontier.study.text import number, share

NO_SECTOR = "(no sector)"
# A weight that rests on a bound is this near to it, and is not traded.
_NOISE = 1e-7


def limit_uses(portfolio: Portfolio) -> list[Use]:
    """How the portfolio stands against each limit of its mandate."""
    mandate = portfolio.constraints.mandate
    return uses(mandate, portfolio.market.names, portfolio.weights)


def describe_use(use: Use) -> str:
    """Such as "20.0% (KO, PG)"."""
    used = share(use.used) if use.limit.is_weight else number(use.used, 4)
    return used + (f" ({listed(use.closest, 4)})" if use.closest else "")


def limit_rows(portfolio: Portfolio) -> list[dict[str, object]]:
    return [
        {"limit": str(use.limit), "used": use.used, "binds": use.binds, "at": list(use.closest)}
        for use in limit_uses(portfolio)
    ]


def sector_weights(holdings: Mapping[str, float], assets: AssetTable) -> dict[str, float]:
    """The net weight of each sector. Empty if no asset has one."""
    members = sectors_of(assets)
    sorted_out = {name for names in members.values() for name in names}
    if members and (rest := [name for name in holdings if name not in sorted_out]):
        members[NO_SECTOR] = rest
    return {sector: sum(holdings.get(n, 0.0) for n in names) for sector, names in members.items()}


def current_weights(assets: AssetTable) -> dict[str, float]:
    return {name: weight for name, weight in fractions(assets, "current_weight").items() if weight}


def trades(holdings: Mapping[str, float], assets: AssetTable) -> dict[str, float]:
    """The change in each weight, sales first. Empty if nothing is held now."""
    current = current_weights(assets)
    if not current:
        return {}
    changes = {n: holdings.get(n, 0.0) - current.get(n, 0.0) for n in {**current, **holdings}}
    return {n: x for n, x in sorted(changes.items(), key=lambda pair: pair[1]) if abs(x) > _NOISE}


def trades_table(holdings: Mapping[str, float], assets: AssetTable) -> pd.DataFrame:
    current = current_weights(assets)
    rows = [
        (name, share(current.get(name, 0.0)), share(holdings.get(name, 0.0)), share(change))
        for name, change in trades(holdings, assets).items()
    ]
    return pd.DataFrame(rows, columns=["Trade", "Now", "After", "Change"])
