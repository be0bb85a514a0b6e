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
MANDATED = NOT_PAPER
# One row with every limit at once goes everywhere, so a single limit needs fewer routes.
SOME = {"solve", "backtest"}

ASSETS = ["AAPL", "AMD", "GE", "KO", "LLY", "MSFT", "XOM"]
START = "2021-06-01"
USUAL = {"target": 10, "gamma": 0.2, "beta": 1}
MAX_RETURN = {"target": None, "risk_budget": 15}
INVESTED = {"fully_invested": True}
# Sector, greatest weight and current weight, in percent.
FACTS = {
    "AAPL": ("Tech", None, 30),
    "AMD": ("Tech", None, 20),
    "GE": ("Industry", None, 0),
    "KO": ("Staples", None, 40),
    "LLY": ("Health", 5, 0),
    "MSFT": ("Tech", None, 10),
    "XOM": ("Energy", None, 0),
}
YIELDS = {"AAPL": 0.5, "AMD": 0, "GE": 1, "KO": 3, "LLY": 1.5, "MSFT": 0.8, "XOM": 4}
CAPS = {"AAPL": 25, "AMD": 5, "GE": 10, "KO": 20, "LLY": 10, "MSFT": 20, "XOM": 10}
TABLE = {"asset_table": True, "ignore_asset_limits": True}
EVERY_LIMIT = TABLE | {
    "target": None,
    "risk_budget": 25,
    "beta": 0.1,
    "min_cash": 5,
    "max_cash": 10,
    "min_weight": 4,
    "max_turnover": 100,
    "max_gross": 110,
    "max_group": 33,
    "group": ["Energy=:25"],
    "trade_cost": 100,
}
TRACKER = {"target": None, "least_risk": True, "long_only": True, **INVESTED}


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
        chosen = self.without | {self.name: self.value}
        if chosen.get("least_risk"):
            chosen.pop("target", None)  # the two flags exclude each other
        return chosen


OPTIONS = [
    Option("target", 14, SETTING),
    Option("risk_budget", 10, SETTING, MAX_RETURN),
    Option("gamma", 0.5, SETTING),
    Option("uncertainty", "diagonal", NOT_PAPER, {"gamma": 0.4}),
    Option("uncertainty", "box", SOME, MAX_RETURN),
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
    Option("mean", "equal-sharpe", COMMANDS | {"Portfolio"}),
    Option("per", "period", COMMANDS, {"target": 0.05, "gamma": 0.01, "beta": 0.004}),
    Option("units", "period", PAGES - {"Portfolio", "Backtest"}),
    Option("window", 200, ROLLING),
    Option("hold", 40, ROLLING),
    Option("cost", 25, ROLLING),
    Option("borrow_fee", 5, ROLLING, {"beta": 0.1}),
    Option("fully_invested", True, SOME),
    Option("min_cash", 99, SOME),
    Option("max_cash", 30, SOME),
    Option("min_weight", 20, SOME),
    Option("max_weight", 9, SOME),
    Option("max_gross", 120, SOME, {"target": None, "risk_budget": 35}),
    Option("max_group", 9, SOME, TABLE),
    Option("group", ["Staples=20:"], SOME, TABLE),
    Option("max_turnover", 30, SOME, TABLE | MAX_RETURN | {"risk_budget": 25}),
    Option("max_trades", 2, SOME, TABLE | MAX_RETURN | {"risk_budget": 25}),
    Option("min_trade", 25, SOME, TABLE | MAX_RETURN | {"risk_budget": 25}),
    Option("max_active_group", 10, SOME, TABLE | MAX_RETURN | {"risk_budget": 25}),
    Option("exposure", ["yield=2:"], SOME, TABLE),
    Option("exposure", ["beta=0.5:0.6"], SOME),
    Option("trade_cost", 300, SOME, TABLE),
    Option("only", "buy", {"solve", "Portfolio"}, TABLE | MAX_RETURN | {"risk_budget": 45}),
    Option("only", "sell", {"solve"}, TABLE | MAX_RETURN),
    Option("max_weight", 28, MANDATED, EVERY_LIMIT),
    Option("asset_table", True, SOME),
    Option("ignore_asset_limits", True, SOME | {"Portfolio"}, {"asset_table": True}),
    Option("least_risk", True, MANDATED, INVESTED | {"target": 25}),
    Option("benchmark", "SP500", MANDATED, TRACKER),
]
# Options whose effect is no portfolio or wealth, each with the test that shows it.
_GRID = "wiring/test_command_options.py::test_each_cell_of_the_grid_is_the_backtest_of_its_setting"
_PAGE = "ui/test_backtest_page.py::test_"
_PAPER = _PAGE + "each_row_of_the_papers_table_is_another_backtest"
_ORDERS = "cli/test_orders_command.py::test_"
_CURRENCIES = _ORDERS + "shares_in_several_currencies_are_valued_at_the_rates_given"
_MEANS = "cli/test_means.py::test_"
_UNIVERSE = "cli/test_changing_universe_command.py::test_"
_ROWS = "ui/test_compare_page.py::test_rows_are_added_and_removed_and_saved_in_a_scenario"
TESTED_APART = {
    "amount": _ORDERS + "an_amount_turns_weights_into_shares",
    "add_cash": _ORDERS + "added_money_is_solved_for_and_withdrawn_money_is_raised",
    "fractional": _ORDERS + "fractions_of_shares_reach_a_weight_that_whole_ones_cannot",
    "unpriced": _ORDERS + "a_holding_without_prices_is_kept_apart_or_sold",
    **dict.fromkeys(("currency", "exchange_rate", "price_currency"), _CURRENCIES),
    "view": _MEANS + "a_certain_view_holds_exactly_and_stops_tests_on_history",
    "market_premium": _MEANS + "implied_means_give_back_the_markets_weights",
    "changing_universe": _UNIVERSE + "every_row_is_used_and_a_failure_is_paid_for",
    "delisting_return": _UNIVERSE + "every_row_is_used_and_a_failure_is_paid_for",
    "recipes": _ROWS,
    "hidden_recipes": _ROWS,
    "model": "wiring/test_page_options.py::shown",
    "betas": _GRID,
    "gammas": _GRID,
    "paper_protocol": _PAPER,
    "paper_row": _PAPER,
    "backtest_seconds": _PAGE + "a_large_market_waits_to_be_asked_and_counts_what_is_not_proven",
}


def asset_table_csv():
    rows = (
        f"{name},{sector},{most or ''},{now},{CAPS[name]},{YIELDS[name]}"
        for name, (sector, most, now) in FACTS.items()
    )
    return "\n".join(["asset,sector,max weight,current weight,market cap,yield", *rows])


def on_each(routes):
    cases = [
        pytest.param(route, option, id=f"{route} {option.name}={option.value}")
        for route in sorted(routes)
        for option in OPTIONS
        if route in option.routes
    ]
    return pytest.mark.parametrize(("route", "option"), cases)
