"""What some choices should give, from the engine's public calls and no code of any route."""

from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from skfolio.datasets import load_sp500_dataset

from sparse_frontier import data, engine
from sparse_frontier.engine.problem import Exposure
from sparse_frontier.engine.search import open_search
from tests.wiring.options import ASSETS, BONDS, CAPS, CASH, FACTS, FORECASTS, SHARES, START, YIELDS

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
    elif choices.get("max_sharpe"):
        model = engine.MaxSharpe(gamma)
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
    facts = FACTS if choices.get("asset_table") == "facts" else {}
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


def implied_means(choices, covariance):
    """Total returns, by Black and Litterman's formulas, with at most one view: A - B = X @ C."""
    caps = np.array([CAPS[name] for name in ASSETS]) / 100
    means = choices.get("market_premium", 5) * covariance @ caps / (caps @ covariance @ caps)
    for view in choices.get("view", ()):
        better, _, worse, _, lead, _, confidence = view.split()
        pick = np.eye(len(ASSETS))[ASSETS.index(better)] - np.eye(len(ASSETS))[ASSETS.index(worse)]
        surprise = float(confidence) / 100 * (float(lead) - pick @ means)
        means = means + surprise * covariance @ pick / (pick @ covariance @ pick)
    return means + choices.get("risk_free", 0)


def market_of(choices, rows):
    baseline = table().index.returns[rows, None] if "benchmark" in choices else 0
    returns = table().returns[rows] - baseline
    mean = choices.get("mean", "sample")
    if mean == "implied":
        mean = implied_means(choices, np.cov(returns.T))
    elif mean == "given":
        mean = FORECASTS
    return engine.estimate_market(
        returns,
        table().names,
        risk_free=choices.get("risk_free", 0),
        periods_per_unit=periods(choices),
        covariance=choices.get("covariance", "sample"),
        mean=mean,
    )


def path(choices, rows=slice(None), limits=None):
    names = table().names
    market = market_of(choices, rows)
    constraints = engine.Constraints(
        long_only=choices.get("long_only", False),
        always=frozenset(map(names.index, choices.get("always", ()))),
        never=frozenset(map(names.index, choices.get("never", ()))),
        mandate=mandate(choices) if limits is None else limits,
    )
    if choices.get("screen") or choices.get("paper_protocol"):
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
        if choices.get("paper_protocol"):  # which keeps the weights constant
            excess = table().returns[start : start + hold] / 100 - rate
            history += list(history[-1] * np.cumprod(1 + rate + excess @ weights))
            continue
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


def compound_return(choices):
    """Of the walk forward, in percent a year."""
    history = wealth(choices)
    return 100 * (history[-1] ** (DAYS / history.size) - 1)


def sharpe(excess):
    return np.sqrt(DAYS) * excess.mean() / excess.std(ddof=1)


def walk_figures(choices):
    """The Sharpe ratio and the volatility of the walk forward."""
    history = np.append(1, wealth(choices))
    returns = 100 * (history[1:] / history[:-1] - 1)
    return [sharpe(returns - cash_rate(choices)), np.sqrt(DAYS) * returns.std(ddof=1)]


def cash_rate(choices):
    """In percent a row."""
    return choices.get("risk_free", 0) / periods(choices)


def held_out_sharpe(choices):
    """Each fifth of the rows is held with a portfolio that the rest chose, and bought from cash."""
    n_rows = table().n_periods
    excess = table().returns - cash_rate(choices)
    earned = []
    for start, stop in pairwise(round(fifth * n_rows / 5) for fifth in range(6)):
        rest = np.delete(np.arange(n_rows), slice(start, stop))
        weights = rebalanced(choices, rest, np.zeros(len(ASSETS)))
        cost = choices.get("trade_cost", 0) / 100 * np.abs(weights).sum() / DAYS
        earned.append(excess[start:stop] @ weights - cost)
    return sharpe(np.concatenate(earned))


def equal_weights_sharpe(choices):
    return sharpe(table().returns.mean(axis=1) - cash_rate(choices))


def prices(choices):
    """The last ones, in the account's currency."""
    rates = dict(each.split("=") for each in choices.get("exchange_rate", ()))
    rates[choices.get("currency", "USD")] = 1
    quoted_in = dict(each.split("=") for each in choices.get("price_currency", ()))
    closes = sample_closes()[ASSETS].iloc[-1]
    return np.array([closes[x] * float(rates[quoted_in.get(x, "USD")]) for x in ASSETS])


@cache
def sample_closes():
    return load_sp500_dataset()


def shares_to_trade(choices):
    """For choices whose portfolio does not depend on the holdings."""
    price = prices(choices)
    if choices.get("asset_table") == "account":
        held = np.array([SHARES.get(name, 0) for name in ASSETS])
        total = held @ price + CASH + (BONDS if choices.get("unpriced") == "sell" else 0)
    else:
        total = choices["amount"]
        held = 0
    total += choices.get("add_cash", 0)
    shares = total * portfolio(choices).weights / price - held
    return shares if choices.get("fractional") else shares.round()


def about(figures, choices):
    """A mandate's weights come from an iterative solver, and shares have six decimals."""
    if mandate(choices) or "uncertainty" in choices:
        return pytest.approx(figures, rel=1e-4, abs=1e-7)
    return pytest.approx(figures, rel=1e-8, abs=2e-6 if choices.get("fractional") else 1e-12)
