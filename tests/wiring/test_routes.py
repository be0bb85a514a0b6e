"""Each command and each page, on a few sets of options in which every one changes the answer."""

from dataclasses import replace

import pytest

from sparse_frontier import engine
from tests.wiring import expected, routes
from tests.wiring.options import ASSETS, EVERY_LIMIT, IN_EUROS, TRACKER, TRADING, usual

# The paper's algorithm, on the Search page, takes these and no more.
PAPER = usual({"risk_free": 3, "covariance": "ledoit-wolf", "mean": "shrunk", "never": ["GE"]})
SCREENED = usual({"screen": True, "gamma": 0.7, "target": None, "risk_budget": 15})
PINNED = usual({"risk_free": 3, "long_only": True, "always": ["KO"], "max_assets": 2})
TODAY = {
    "paper": PAPER,
    "screened": SCREENED,
    "pinned": PINNED,
    "diagonal": usual({"uncertainty": "diagonal", "gamma": 0.4, "min_assets": 4}),
    "mandate": usual(EVERY_LIMIT),
    "tracker": usual(TRACKER | {"benchmark": "SP500"}),
}
WALK = {"window": 230, "hold": 40, "cost": 25, "borrow_fee": 5}
SIZED = WALK | {"risk_free": 3, "beta": 0, "max_assets": 3}
# With a limit and a cost on trading, each portfolio depends on the one before it.
TESTED = {
    "cash rate": usual(SIZED),
    "holdings": usual(SIZED | TRADING | {"max_assets": 5, "max_turnover": 30, "trade_cost": 100}),
}
ORDERS = usual(IN_EUROS | {"add_cash": 15_000, "unpriced": "sell", "risk_free": 3})


def each_of(cases):
    return pytest.mark.parametrize("choices", cases.values(), ids=cases)


def weights_in(holdings):
    return [holdings.get(name, 0) for name in ASSETS]


def error_for(choices):
    return 1e-4 if expected.mandate(choices) else 1e-6


@each_of(TODAY)
def test_the_solve_command(choices):
    weights = weights_in(routes.command("solve", choices)["weights"])
    assert weights == expected.about(list(expected.portfolio(choices).weights), choices)


@each_of(TODAY)
def test_the_path_command(choices):
    path = expected.path(choices)
    sizes = [k for k in path.sizes if k <= choices.get("max_assets", k)]
    printed = {size["k"]: size["sharpe"] for size in routes.command("path", choices)["sizes"]}
    assert printed == expected.about({k: path.sharpe[k] for k in sizes}, choices)


def test_the_frontier_command():
    points = [x for x in routes.command("frontier", PAPER)["points"] if x["volatility"]]
    ratios = {x["k"]: (x["expected_return"] - PAPER["risk_free"]) / x["volatility"] for x in points}
    assert len(ratios) > 1
    assert ratios == pytest.approx({k: expected.path(PAPER).sharpe[k] for k in ratios})


@each_of(TESTED)
def test_the_backtest_command(choices):
    robust = routes.command("backtest", choices)["strategies"]["robust"]
    assert robust["compound_return"] == expected.about(expected.compound_return(choices), choices)


@each_of(TESTED)
def test_the_validate_command(choices):
    answer = routes.command("validate", {x: choices[x] for x in choices if x not in WALK})
    printed = [answer["sizes"][-1]["held_out_sharpe"], answer["equal_weights_sharpe"]]
    figures = [expected.held_out_sharpe(choices), expected.equal_weights_sharpe(choices)]
    assert printed == expected.about(figures, choices)


@each_of(TESTED)
def test_the_compare_command(choices):
    answer = routes.command("compare", choices | {"resamples": 0})
    rows = {row["name"]: row for row in answer["recipes"]}
    long_only = choices | {"long_only": True}
    for row, recipe in ((answer["recipes"][0], choices), (rows["Long only"], long_only)):
        walk = row["backtest"]
        printed = [row["held_out_sharpe"], walk["sharpe"], walk["volatility"]]
        figures = [expected.held_out_sharpe(recipe), *expected.walk_figures(recipe)]
        assert printed == expected.about(figures, recipe)
        today = expected.portfolio(recipe).weights
        assert weights_in(row["weights"]) == expected.about(list(today), recipe)
    assert answer["equal_weights_sharpe"] == pytest.approx(expected.equal_weights_sharpe(choices))


def test_the_orders_of_the_solve_command():
    shares = {x["asset"]: x["shares"] for x in routes.command("solve", ORDERS)["orders"]}
    assert weights_in(shares) == expected.about(list(expected.shares_to_trade(ORDERS)), ORDERS)


def test_the_inspect_command():
    returns = expected.table().returns
    means = routes.command("inspect", {"per": "period"})["mean"]
    assert weights_in(means) == pytest.approx(list(returns.mean(axis=0)))


def on_the_frontier(choices):
    portfolio = expected.portfolio(choices)
    return [portfolio.volatility, portfolio.expected_return, portfolio.worst_case_return]


def on_the_staircase(choices):
    """β, and each β at which the portfolio changes size."""
    path, setting = expected.path(choices), expected.setting(choices)

    def best(beta):
        portfolio = engine.optimise(path, replace(setting, beta=beta))
        return portfolio.support.size, portfolio.objective - beta * portfolio.support.size

    def steps(many, few):
        if many[0] == few[0]:
            return []
        tie = (few[1] - many[1]) / (many[0] - few[0])
        between = best(tie)
        if between[0] in (many[0], few[0]):
            return [tie]
        return steps(many, between) + steps(between, few)

    return [setting.beta, *steps(best(0), best(1e6))]


ON_PAGE = {
    "portfolio": lambda choices: [100 * x for x in expected.portfolio(choices).holdings.values()],
    "frontier": on_the_frontier,
    "sparsity": on_the_staircase,
    "bounds": lambda choices: [expected.portfolio(choices).objective],
    "search": lambda choices: [expected.portfolio(choices).objective],
    "backtest": lambda choices: expected.wealth(choices)[[0, -1]],
}
LINKS = TODAY | {"per day": PAPER | {"units": "period"}, "walk": TESTED["holdings"]}
CASES_OF = {
    "portfolio": [*TODAY],
    "frontier": [*TODAY, "per day"],
    "sparsity": [*TODAY, "per day"],
    "bounds": [*TODAY, "per day"],
    "search": ["paper", "screened", "per day"],
    "backtest": [*TODAY, "walk"],
}


@pytest.mark.parametrize(("name", "case"), [(x, case) for x in CASES_OF for case in CASES_OF[x]])
def test_a_page(name, case):
    choices = LINKS[case]
    assert routes.plots_on_a_tab(routes.page(name, choices), ON_PAGE[name](choices))


@each_of(TESTED)
def test_the_compare_page(choices):
    app = routes.page("compare", choices)
    figures = [
        expected.portfolio(choices).sharpe,
        expected.held_out_sharpe(choices),
        expected.equal_weights_sharpe(choices),
    ]
    assert routes.plots(app, figures, error_for(choices))
    assert routes.prints(routes.own_row(app), expected.walk_figures(choices))


def test_the_orders_page():
    shares = expected.shares_to_trade(ORDERS)
    assert routes.plots_on_a_tab(routes.page("orders", ORDERS), shares[shares != 0])
