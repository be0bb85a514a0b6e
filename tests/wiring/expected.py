"""What some choices should give, from the engine's public calls and no code of any route."""

from dataclasses import replace
from functools import cache

import numpy as np

from sparse_frontier import data, engine
from sparse_frontier.engine.problem import Exposure
from sparse_frontier.engine.search import open_search
from tests.wiring.options import ASSETS, CAPS, FACTS, START, YIELDS

DAYS = 252


@cache
def table():
    return data.load_sample(start=START, assets=ASSETS)


def periods(choices):
    return 1 if choices.get("per") == "period" else DAYS


def setting(choices):
    gamma = choices["gamma"]
    if choices.get("least_risk"):
        model = engine.LeastRisk(gamma)
    elif "target" in choices:
        model = engine.MinRisk(choices["target"] - choices.get("risk_free", 0), gamma)
    else:
        model = engine.MaxReturn(choices["risk_budget"], gamma)
    model = replace(model, uncertainty=choices.get("uncertainty", "covariance"))
    limits = {name: choices[name] for name in ("max_assets", "min_assets") if name in choices}
    chosen = engine.Setting(model, choices["beta"], **limits)
    return chosen.rescaled(1 / DAYS) if choices.get("units") == "period" else chosen


def sides(limit):
    return [float(side) if side else None for side in limit.partition("=")[2].split(":")]


def exposure(limit, rows):
    index, name = table().index.returns[rows], limit.partition("=")[0]
    betas = dict(zip(ASSETS, np.polyfit(index, table().returns[rows], 1)[0], strict=True))
    return Exposure(name, betas if name == "beta" else YIELDS, *sides(limit))


def mandate(choices, rows=slice(None)):
    percents = [
        "min_cash",
        "max_cash",
        "min_weight",
        "max_weight",
        "max_gross",
        "max_group",
        "max_turnover",
        "min_trade",
        "max_active_group",
    ]
    facts = FACTS if choices.get("asset_table") else {}
    ranges = dict(limit.split("=") for limit in choices.get("group", ()))
    groups = [
        engine.Group(
            sector,
            [name for name in facts if facts[name][0] == sector],
            *(float(side) / 100 if side else None for side in ranges.get(sector, ":").split(":")),
            benchmark=sum(CAPS[name] for name in facts if facts[name][0] == sector) / 100,
        )
        for sector in sorted({sector for sector, _, _ in facts.values()})
    ]
    caps = {name: most / 100 for name, (_, most, _) in facts.items() if most}
    current = {name: now / 100 for name, (_, _, now) in facts.items()}
    return engine.Mandate(
        **{name: choices[name] / 100 for name in percents if name in choices},
        fully_invested=choices.get("fully_invested", False) or "benchmark" in choices,
        max_weights={} if choices.get("ignore_asset_limits") else caps,
        groups=groups,
        exposures=[exposure(limit, rows) for limit in choices.get("exposure", ())],
        max_trades=choices.get("max_trades"),
        current=current,
        lower_bounds=current if choices.get("only") == "buy" else {},
        upper_bounds=current if choices.get("only") == "sell" else {},
        trade_cost=choices.get("trade_cost", 0),
    )


def path(choices, rows=slice(None), limits=None):
    names = table().names
    baseline = table().index.returns[rows, None] if "benchmark" in choices else 0
    market = engine.estimate_market(
        table().returns[rows] - baseline,
        names,
        risk_free=choices.get("risk_free", 0),
        periods_per_unit=periods(choices),
        covariance=choices.get("covariance", "sample"),
        mean=choices.get("mean", "sample"),
    )
    constraints = engine.Constraints(
        long_only=choices.get("long_only", False),
        always=frozenset(map(names.index, choices.get("always", ()))),
        never=frozenset(map(names.index, choices.get("never", ()))),
        mandate=mandate(choices) if limits is None else limits,
    )
    if choices.get("screen"):
        constraints = constraints.screened(market, choices["gamma"])
    if choices.get("units") == "period":
        market = market.rescaled(1 / DAYS)
    return open_search(market, constraints, setting(choices)).run()


def portfolio(choices):
    return engine.optimise(path(choices), setting(choices))


def rebalanced(choices, rows, held):
    limits = replace(mandate(choices, rows), current=dict(zip(ASSETS, held, strict=True)))
    limits = (
        limits
        if held.any()
        else replace(limits, max_turnover=None, max_trades=None, min_trade=None)
    )
    try:
        return engine.optimise(path(choices, rows, limits), setting(choices)).weights
    except engine.InfeasibleError:
        return held if mandate(choices) else 0 * held


def wealth(choices):
    """Of the robust strategy after each row that it holds, from 1."""
    window, hold = choices.get("window", DAYS), choices.get("hold", 21)
    rate = choices.get("risk_free", 0) / periods(choices) / 100
    history, held = [1.0], np.zeros(len(ASSETS))
    for start in range(window, table().n_periods - hold + 1, hold):
        weights = rebalanced(choices, slice(start - window, start), held)
        left = history[-1] * (1 - choices.get("cost", 0) / 1e4 * np.abs(weights - held).sum())
        positions = weights * np.cumprod(1 + table().returns[start : start + hold] / 100, axis=0)
        # The fee is paid from cash, on what was short the evening before.
        short = -np.vstack([weights, positions[:-1]]).clip(max=0).sum(axis=1)
        cash = [1 - weights.sum()]
        for fee in choices.get("borrow_fee", 0) / 100 / DAYS * short:
            cash.append(cash[-1] * (1 + rate) - fee)
        growth = positions.sum(axis=1) + cash[1:]
        history += list(left * growth)
        held = positions[-1] / growth[-1]
    return np.array(history[1:])


def by_solver(choices):
    return bool(mandate(choices)) or "uncertainty" in choices
