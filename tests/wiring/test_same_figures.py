"""A page, a command and `Study` give the same figures for the same scenario."""

import json
from functools import cache
from pathlib import Path

import pytest

from sparse_frontier import Study, data
from sparse_frontier.engine import EngineError
from sparse_frontier.study.sharing.scenario import open_scenario
from tests.release.reading import settle
from tests.ui.harness import open_page
from tests.wiring import routes

# `Study` repeats its urgent notes as warnings, such as that the sample's prices are old.
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

RELEASE = Path(__file__).parents[1] / "release"
# The assets that the released scenarios name, and enough rows for their windows.
DATA = {
    "start": "2017-01-01",
    "end": "2019-12-31",
    "assets": ["AAPL", "AMD", "GE", "KO", "LLY", "MSFT", "UNH", "XOM"],
}
ACCOUNT = {
    "asset_table": [
        {"asset": "KO", "shares": 400, "sector": "Staples"},
        {"asset": "MSFT", "shares": 50, "sector": "Tech"},
        {"asset": "AAPL", "shares": 80, "sector": "Tech"},
        {"asset": "cash", "shares": 6000},
    ],
    "hold": 100,
    "cost": 10,
}
LIMITS = {"long_only": True, "max_weight": 35, "max_group": 40, "trade_cost": 30}
SECONDS = 600  # so that a busy machine cuts no search short


def released(version):
    return RELEASE / f"scenario_v{version}.json"


def without_views(file):
    return json.loads(file.read_text("utf-8"))["settings"] | {"view": []}


# A figure that a scenario leaves out is automatic.
SCENARIOS = {
    "automatic": ACCOUNT,
    "automatic, capped": ACCOUNT | {"model": "min-risk", "max_assets": 3, "risk_free": 2},
    "automatic, diagonal": ACCOUNT | {"uncertainty": "diagonal"},
    "automatic, mandate": ACCOUNT | LIMITS | {"max_assets": 4},
    "mandate": ACCOUNT
    | LIMITS
    | {"risk_budget": 20, "gamma": 0.2, "beta": 0.3, "max_turnover": 90},
    "per period": ACCOUNT | {"units": "period", "risk_free": 2, "max_assets": 3},
    "version 1": released(1),
    "version 2": released(2),
    "version 3": released(3),
    "version 3 without its view": without_views(released(3)),
}
UNTESTABLE = "version 3"  # a view has seen the history


@cache
def table():
    return data.load_sample(**DATA)


class Routes:
    def __init__(self, scenario):
        self.file = scenario if isinstance(scenario, Path) else routes.scenario_file(scenario)
        self.study = Study.from_scenario(self.file, "sample", time_limit=SECONDS, **DATA)
        self.choices = open_scenario(self.file).choices

    def command(self, name, **more):
        return routes.command(name, DATA | {"scenario": self.file, "time_limit": SECONDS} | more)

    def page(self, name):
        return settle(
            open_page(name, table(), **vars(self.choices) | {"backtest_seconds": SECONDS})
        )


@cache
def routes_for(name):
    return Routes(SCENARIOS[name])


each_scenario = pytest.mark.parametrize("name", SCENARIOS)
each_testable = pytest.mark.parametrize("name", [x for x in SCENARIOS if x != UNTESTABLE])


@each_scenario
def test_the_portfolio(name):
    by = routes_for(name)
    weights = by.study.solve().weights
    assert len(weights) > 0
    assert by.command("solve")["weights"] == pytest.approx(weights.to_dict())
    assert routes.plots(by.page("portfolio"), 100 * weights)


@pytest.mark.parametrize("name", [x for x in SCENARIOS if x not in ("version 1", "version 2")])
def test_the_orders(name):
    by = routes_for(name)
    orders = by.study.solve().orders
    assert len(orders) > 0
    printed = by.command("solve")["orders"]
    assert [(x["asset"], x["shares"]) for x in printed] == list(
        orders[["asset", "shares"]].itertuples(index=False, name=None)
    )
    app = by.page("orders")
    assert routes.plots_on_a_tab(app, [*orders["shares"], *(round(x, 2) for x in orders["value"])])
    assert len(orders) in [len(each.value) for each in app.dataframe]


@each_testable
@pytest.mark.slow
def test_the_held_out_figure(name):
    by = routes_for(name)
    size = len(by.study.solve().weights)
    figure = by.study.validate().table.loc[size, "held_out_sharpe"]
    printed = {row["k"]: row["held_out_sharpe"] for row in by.command("validate")["sizes"]}
    assert printed[size] == pytest.approx(figure)
    cards = [
        card.value.partition("±")[0] for card in by.page("portfolio").metric if "±" in card.value
    ]
    assert routes.prints(cards, [figure])
    assert routes.plots_on_a_tab(by.page("sparsity"), [figure])


@each_testable
@pytest.mark.slow
def test_the_walk_forward(name):
    by = routes_for(name)
    walked = by.study.backtest()
    robust = walked.table.loc["robust"]
    printed = by.command("backtest")
    figures = ["compound_return", "sharpe", "turnover"]
    assert [printed["strategies"]["robust"][x] for x in figures] == pytest.approx(
        list(robust[figures])
    )
    years = printed["rebalances"] * printed["hold"] / 252
    final_wealth = (1 + walked.table["compound_return"] / 100) ** years
    assert routes.plots(by.page("backtest"), final_wealth)


@pytest.mark.parametrize("name", ["automatic", "automatic, mandate", "per period"])
@pytest.mark.slow
def test_the_comparison(name):
    by = routes_for(name)
    rows = by.study.compare(resamples=0).to_dict()["recipes"]
    figures = [row["held_out_sharpe"] for row in rows]
    printed = by.command("compare", resamples=0)["recipes"]
    assert [row["held_out_sharpe"] for row in printed] == pytest.approx(figures)
    app = by.page("compare")
    assert routes.plots(app, figures)
    assert routes.prints(
        routes.own_row(app), [rows[0]["backtest"][x] for x in ("sharpe", "volatility")]
    )


@pytest.mark.parametrize("question", ["validate", "backtest"])
def test_every_route_declines_to_test_a_view_on_history(question):
    by = routes_for(UNTESTABLE)
    with pytest.raises(EngineError):
        getattr(by.study, question)()
    assert by.command(question) is None
    if question == "backtest":
        assert not by.page("backtest").get("plotly_chart")
    else:
        assert not any("±" in card.value for card in by.page("portfolio").metric)
