"""Every option, a value that changes the answer, and the routes that take it.

A new option is one more row here, and its use in `expected.py`.
"""

from dataclasses import dataclass, field

import pytest

COMMANDS = {"path", "solve", "backtest"}
PAGES = {"Portfolio", "Frontier", "Sparsity", "Bounds", "Search", "Backtest"}
ALL = COMMANDS | PAGES
SETTING = ALL - {"path"}
ROLLING = {"backtest", "Backtest"}
# The Search page runs the paper's algorithm, which has no pins, limits or long-only.
NOT_PAPER = ALL - {"Search"}

ASSETS = ["AAPL", "AMD", "GE", "KO", "LLY", "MSFT", "XOM"]
START = "2021-06-01"
USUAL = {"target": 10, "gamma": 0.2, "beta": 1}
MAX_RETURN = {"target": None, "risk_budget": 15}


@dataclass(frozen=True)
class Option:
    name: str  # as in a link; the flag has hyphens for underscores
    value: object
    routes: set[str]
    given: dict = field(default_factory=dict)  # what else must be set for it to matter

    @property
    def without(self):
        return {name: value for name, value in (USUAL | self.given).items() if value is not None}

    @property
    def chosen(self):
        return self.without | {self.name: self.value}


OPTIONS = [
    Option("target", 14, SETTING),
    Option("risk_budget", 10, SETTING, MAX_RETURN),
    Option("gamma", 0.5, SETTING),
    Option("beta", 40, SETTING),
    Option("max_assets", 2, SETTING & NOT_PAPER),
    Option("min_assets", 6, SETTING & NOT_PAPER),
    Option("long_only", True, NOT_PAPER),
    Option("always", ["KO", "MSFT"], NOT_PAPER, {"beta": 12}),
    Option("never", ["LLY", "GE"], ALL),
    Option("screen", True, SETTING, {"gamma": 0.7}),
    Option("risk_free", 3, ALL),
    Option("risk_free", 3, SETTING, MAX_RETURN),
    Option("covariance", "ledoit-wolf", ALL),
    Option("covariance", "oas", COMMANDS),
    Option("covariance", "exponential", COMMANDS),
    Option("covariance", "factor", ALL),
    Option("mean", "shrunk", ALL, {"risk_free": 3}),
    Option("per", "period", COMMANDS, {"target": 0.05, "gamma": 0.01, "beta": 0.004}),
    Option("units", "period", PAGES - {"Portfolio", "Backtest"}),
    Option("window", 200, ROLLING),
    Option("hold", 40, ROLLING),
    Option("cost", 25, ROLLING),
]


def on_each(routes):
    cases = [
        pytest.param(route, option, id=f"{route} {option.name}={option.value}")
        for route in sorted(routes)
        for option in OPTIONS
        if route in option.routes
    ]
    return pytest.mark.parametrize(("route", "option"), cases)
