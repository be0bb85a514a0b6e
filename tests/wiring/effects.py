"""Options that act on how a file is read, on how the work is done, or on what is listed."""

from collections.abc import Callable
from dataclasses import dataclass
from unittest import mock
from urllib.parse import urlencode

import numpy as np
import pytest

from sparse_frontier import Study
from sparse_frontier.api.results import backtest
from sparse_frontier.engine.backtest import Walk
from tests.data.made_up import made_up_prices
from tests.wiring import expected, routes
from tests.wiring.options import ASSETS, USUAL

TWO_HOLDINGS = {"risk_budget": 15, "gamma": 0.2, "beta": 0, "max_assets": 2}
ONE_HOLDING = TWO_HOLDINGS | {"max_assets": 1}
TWO_ACCOUNTS = "Account,Symbol,Quantity\nOne,KO,20\nTwo,GE,40\n"
TWO_COLUMNS = "asset,shares,settled\nKO,20,15\n"
TWO_TABLES = "asset,shares\nKO,20\n\nticker,units\nGE,40\n"


@dataclass(frozen=True)
class Effect:
    """`observe` takes the option as a keyword, and gives something else without it."""

    name: str
    value: object
    observe: Callable
    outcome: object

    def __str__(self):
        return self.name


def from_scenario(settings):
    """For the options that have no keyword."""
    return Study.from_scenario(routes.scenario_file(settings), "sample", **routes.DATA)


def shares_read(content):
    def observe(**option):
        file = routes.file_with(content, "assets.csv")
        orders = routes.study(USUAL).solve(asset_table=file, **option).orders
        return {row.asset: row.held_now for row in orders.itertuples() if row.held_now}

    return observe


def accounts_read(**option):
    """In the encoding that would be guessed, no account is called Dům."""
    content = "Account,Symbol,Quantity\nDům,KO,20\nOther,GE,40\n".encode("cp852")
    return shares_read(content)(account="Dům", **option)


def _members():
    """A's prices end after 90, and E's begin after 75."""
    listed = made_up_prices(141, list("ABCDE"))
    listed.iloc[:75, 4] = np.nan
    listed.iloc[90:, 0] = np.nan
    return listed


def equal_weights_among_members(**option):
    study = Study(_members(), risk_budget=10, window=40, hold=20, **option)
    return study.backtest().table.loc["equal_weights", "compound_return"]


def equal_weights_with_a_failure(**option):
    return equal_weights_among_members(changing_universe=True, **option)


def ledger_of_members(delisting_return):
    paid = _members().ffill()
    paid.iloc[90:, 0] *= 1 + delisting_return / 100
    wealth = 1.0
    for start, held in {40: "ABCD", 60: "ABCD", 80: "ABCD", 100: "BCD", 120: "BCDE"}.items():
        wealth *= (paid.iloc[start + 20] / paid.iloc[start])[list(held)].mean()
    return pytest.approx(100 * (wealth ** (252 / 100) - 1))


def is_the_usual_optimum(solution):
    return solution.portfolio.objective == pytest.approx(expected.portfolio(USUAL).objective)


def is_the_usual_portfolio(**option):
    return is_the_usual_optimum(from_scenario(USUAL | {"risk_budget": 15} | option).solve())


def dates_skipped(**option):
    study = from_scenario({"paper_protocol": True, "window": 60, "hold": 20} | option)
    return study.backtest().to_dict()["skipped"]


def dates_with_no_sharpe_ratio_above(gamma):
    excess = expected.table().returns - 0.005
    windows = [excess[stop - 60 : stop] for stop in range(60, len(excess) - 20 + 1, 20)]
    return sum(max(abs(x.mean(axis=0)) / x.std(axis=0, ddof=1)) <= gamma for x in windows)


def proofs(**option):
    study = Study("sample", start=routes.DATA["start"], **USUAL | {"beta": 0.2} | option)
    return [
        study.solve().proven,
        all(size["proven"] for size in study.path().to_dict()["sizes"]),
        study.backtest().to_dict()["unproven"] == 0,
    ]


def nodes(**option):
    return routes.study(USUAL).solve(**option).to_dict()["nodes"]


def by_the_paper(**option):
    found = routes.study(USUAL).solve(**option)
    return [found.to_dict()["nodes"] is not None, is_the_usual_optimum(found)]


def is_exact_by_the_paper(**option):
    study = routes.study(USUAL | {"method": "paper"} | option)
    walked = study.backtest().table.loc["robust", "compound_return"]
    return [
        is_the_usual_optimum(study.solve()),
        walked == pytest.approx(expected.compound_return(USUAL)),
    ]


def visits_more_nodes(**option):
    return nodes(method="paper", **option) > nodes(method="paper")


def executor_asked_for(**option):
    """No cluster is started here. `.ci/installed.py` runs a real one."""
    here = backtest.executor_for(None, 1)
    with mock.patch.object(backtest, "executor_for", return_value=here) as asked:
        routes.study(USUAL).backtest(**option)
    return asked.call_args.args


def seconds_on_the_backtest_page(**option):
    with mock.patch.object(Walk, "__init__", autospec=True, side_effect=Walk.__init__) as begun:
        routes.page("backtest", USUAL | {"hold": 70} | option)
    return {call.args[2].time_limit for call in begun.call_args_list}


def rows_compared(study):
    return {row["name"]: row for row in study.compare(resamples=0).to_dict()["recipes"]}


def saved_row(**option):
    return rows_compared(from_scenario(TWO_HOLDINGS | option)).get("Mine", {}).get("fitted_sharpe")


def has_the_long_only_row(**option):
    return "Long only" in rows_compared(from_scenario(TWO_HOLDINGS | option))


def row_from_a_file(recipe=None):
    files = recipe and [routes.scenario_file(recipe, "Mine.json")]
    study = routes.study(TWO_HOLDINGS | {"recipe": files})
    return rows_compared(study).get("Mine", {}).get("fitted_sharpe")


def shares_chosen_again(resamples=0):
    stability = routes.study(TWO_HOLDINGS).compare(resamples=resamples).to_dict()["stability"]
    return stability and {row["chosen_again"] for row in stability} <= {0, 1}


def sharpe_of_one_holding():
    returns = expected.table().returns
    return pytest.approx(max(abs(expected.sharpe(returns[:, i])) for i in range(len(ASSETS))))


EFFECTS = [
    Effect("account", "Two", shares_read(TWO_ACCOUNTS), {"GE": 40}),
    Effect("asset_column", {"shares": "settled"}, shares_read(TWO_COLUMNS), {"KO": 15}),
    Effect("asset_decimal", "comma", shares_read("asset;shares\nKO;1.000\n"), {"KO": 1000}),
    Effect("asset_encoding", "cp852", accounts_read, {"KO": 20}),
    Effect("asset_section", 2, shares_read(TWO_TABLES), {"GE": 40}),
    Effect("changing_universe", True, equal_weights_among_members, ledger_of_members(0)),
    Effect("delisting_return", -30, equal_weights_with_a_failure, ledger_of_members(-30)),
    Effect("model", "min-risk", is_the_usual_portfolio, True),
    Effect("paper_row", 2, dates_skipped, dates_with_no_sharpe_ratio_above(0.15)),
    Effect("time_limit", 0, proofs, [False] * 3),
    Effect("method", "paper", by_the_paper, [True] * 2),
    Effect("drop_rate", 0.8, is_exact_by_the_paper, [False] * 2),
    Effect("no_pruning", True, visits_more_nodes, True),
    Effect("workers", 3, executor_asked_for, (None, 3)),
    Effect("dask", "local", executor_asked_for, ("local", None)),
    Effect("backtest_seconds", 47, seconds_on_the_backtest_page, {47}),
    Effect("recipes", [f"Mine?{urlencode(ONE_HOLDING)}"], saved_row, sharpe_of_one_holding()),
    Effect("hidden_recipes", ["Long only"], has_the_long_only_row, False),
    Effect("recipe", ONE_HOLDING, row_from_a_file, sharpe_of_one_holding()),
    Effect("resamples", 1, shares_chosen_again, True),
]
