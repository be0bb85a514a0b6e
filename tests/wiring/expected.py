"""What some choices should give, from the engine's public calls and no code of any route."""

from functools import cache

import numpy as np

import data
import engine
from tests.wiring.options import ASSETS, START

DAYS = 252


@cache
def table():
    return data.load_sample(start=START, assets=ASSETS)


def periods(choices):
    return 1 if choices.get("per") == "period" else DAYS


def setting(choices):
    gamma = choices["gamma"]
    if "target" in choices:
        model = engine.MinRisk(choices["target"] - choices.get("risk_free", 0), gamma)
    else:
        model = engine.MaxReturn(choices["risk_budget"], gamma)
    limits = {name: choices[name] for name in ("max_assets", "min_assets") if name in choices}
    chosen = engine.Setting(model, choices["beta"], **limits)
    return chosen.rescaled(1 / DAYS) if choices.get("units") == "period" else chosen


def path(choices, rows=slice(None)):
    names = table().names
    market = engine.estimate_market(
        table().returns[rows],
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
    )
    if choices.get("screen"):
        constraints = constraints.screened(market, choices["gamma"])
    if choices.get("units") == "period":
        market = market.rescaled(1 / DAYS)
    return engine.sharpe_path(market, constraints)


def portfolio(choices, rows=slice(None)):
    return engine.optimise(path(choices, rows), setting(choices))


def wealth(choices):
    """Of the robust strategy after each row that it holds, from 1."""
    window, hold = choices.get("window", DAYS), choices.get("hold", 21)
    rate = choices.get("risk_free", 0) / periods(choices) / 100
    history, held = [1.0], np.zeros(len(ASSETS))
    for start in range(window, table().n_periods - hold + 1, hold):
        weights = portfolio(choices, slice(start - window, start)).weights
        left = history[-1] * (1 - choices.get("cost", 0) / 1e4 * np.abs(weights - held).sum())
        positions = weights * np.cumprod(1 + table().returns[start : start + hold] / 100, axis=0)
        growth = positions.sum(axis=1) + (1 - weights.sum()) * (1 + rate) ** np.arange(1, hold + 1)
        history += list(left * growth)
        held = positions[-1] / growth[-1]
    return np.array(history[1:])
