"""Each parameter of a link reaches the engine, on every page that takes it."""

import json
from dataclasses import replace
from functools import cache

import numpy as np

from sparse_frontier import engine
from sparse_frontier.data.common import AssetRow, AssetTable
from sparse_frontier.study.options import Assets
from tests.release.reading import numbers, settle
from tests.ui.harness import open_page
from tests.wiring import expected
from tests.wiring.options import FACTS, PAGES, on_each

TABS = {"Bounds": "Certificate"}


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


EXPECTED = {
    "Portfolio": lambda choices: [100 * x for x in expected.portfolio(choices).holdings.values()],
    "Frontier": on_the_frontier,
    "Sparsity": on_the_staircase,
    "Bounds": lambda choices: [expected.portfolio(choices).objective],
    "Search": lambda choices: [expected.portfolio(choices).objective],
    "Backtest": lambda choices: expected.wealth(choices)[[0, -1]],
}


@cache
def shown(page, choices_as_json):
    choices = json.loads(choices_as_json)
    url = {"model": "min-risk" if "target" in choices else "max-return"}
    for name, value in choices.items():
        as_typed = isinstance(value, list | str)
        url[name] = value if as_typed else str(value).lower()
    if "asset_table" in choices:
        rows = (
            AssetRow(name, sector=sector, max_weight=most, current_weight=now)
            for name, (sector, most, now) in FACTS.items()
        )
        url["asset_table"] = Assets().write(AssetTable(tuple(rows)))
    app = open_page(page.lower(), table=expected.table(), url=url)
    if page in TABS:
        app.session_state[f"{page.lower()} tab"] = TABS[page]
        app.run()
    return numbers(settle(app))


def shows(page, choices, figures):
    found = shown(page, json.dumps(choices))
    return all(np.isclose(found, figure, rtol=1e-6, atol=0).any() for figure in figures)


@on_each(PAGES)
def test_an_option_reaches_the_engine(route, option):
    chosen, without = (EXPECTED[route](each) for each in (option.chosen, option.without))
    assert shows(route, option.chosen, chosen)
    assert shows(route, option.without, without)
    # A page that draws every size or β may show both answers whatever is chosen.
    assert not (shows(route, option.chosen, without) and shows(route, option.without, chosen))
