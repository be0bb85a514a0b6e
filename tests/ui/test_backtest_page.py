import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from sparse_frontier.data import ReturnsTable, load_files, load_sample, simulate_market
from sparse_frontier.engine import MaxReturn, Setting
from sparse_frontier.engine.backtest import GAMMAS, Plan, Rules
from sparse_frontier.engine.market import Estimator
from sparse_frontier.study.options import Choices
from sparse_frontier.study.sharing.scenario import read_scenario, write_scenario
from sparse_frontier.study.tables import backtest as tables
from sparse_frontier.ui.components.csv_export import csv_bytes
from sparse_frontier.ui.pages.backtest import running
from sparse_frontier.ui.pages.portfolio import findings
from sparse_frontier.ui.state import backtests
from tests.engine.backtest.plain import run_backtest
from tests.ui.harness import charts, messages, open_page, report_of

MARKET = simulate_market(8, 360, seed=1)
TABS = ("Growth and risk", "Holdings", "Promised and realised", "Grid over β and γ")


def show(app, tab):
    app.session_state["backtest tab"] = tab
    app.run()
    assert not app.exception, app.exception
    return app


def box(app, name):
    widgets = (*app.number_input, *app.text_input, *app.toggle)
    return next(each for each in widgets if str(each.key).startswith(f"{name}-"))


def click(app, label):
    next(button for button in app.button if button.label == label).click().run()
    assert not app.exception, app.exception


def charts_by_tab(app):
    return [len(charts(show(app, tab))) for tab in TABS]


def summary(app):
    return show(app, TABS[0]).dataframe[0].value.set_index("Per year")


@pytest.mark.parametrize("model", ["max-return", "min-risk"])
def test_every_tab_draws_and_units_change_no_result(model):
    yearly, daily = (
        open_page("backtest", MARKET, model=model, units=u) for u in ("year", "period")
    )
    assert charts_by_tab(daily) == [3, 3, 1, 0]
    assert "itself fitting" in messages(daily)
    grids = [show(app, TABS[-1]).dataframe[0].value for app in (yearly, daily)]
    assert grids[0]["β (a year)"].tolist() == pytest.approx(252 * grids[1]["β (a day)"])
    assert len(grids[0]) == 9
    assert summary(yearly).equals(summary(daily))


@pytest.mark.parametrize("choices", [{"beta": 1e4}, {"model": "min-risk", "gamma": 99.0}])
def test_a_strategy_that_never_leaves_cash(choices):
    app = open_page("backtest", MARKET, **choices)
    assert summary(app).loc["Robust sparse", ["Sharpe ratio", "In cash"]].tolist() == [
        "none",
        "5 of 5",
    ]
    assert charts_by_tab(app) == [3, 2, 0, 0]


def test_one_asset_with_dates():
    returns, dates = MARKET.returns[:, :1] + 0.2, pd.bdate_range("2020-01-01", periods=360)
    app = open_page("backtest", ReturnsTable(("A",), returns, dates, 252))
    assert set(summary(app)["Holdings"]) == {"1.0"}
    assert charts(app)[0].layout.xaxis.type == "date"
    assert charts_by_tab(app) == [3, 3, 1, 0]


def test_the_controls_reach_the_backtest_and_bad_ones_are_explained():
    app = open_page("backtest", MARKET, max_assets=2, long_only=True)
    free = summary(app).loc["Robust sparse"]
    assert float(free["Holdings"]) <= 2
    box(app, "cost").set_value(100.0).run()
    assert summary(app).loc["Robust sparse", "Above cash"] != free["Above cash"]
    box(app, "gammas").set_value("0.1, 2").run()
    assert show(app, TABS[-1]).dataframe[0].value["γ (a year)"].tolist() == [0.1, 2]
    for typed, words in (("x", "as numbers"), ("-1", "from zero up")):
        box(app, "gammas").set_value(typed).run()
        assert words in messages(app)
    box(app, "gammas").set_value("")
    box(app, "window").set_value(400).run()
    next(each for each in app.button if "Look back" in each.label).click().run()
    assert not app.error and app.session_state["choices"].window == 180


def test_a_large_market_waits_to_be_asked_and_counts_what_is_not_proven():
    app = open_page("backtest", simulate_market(419, 252 + 10 * 21, seed=0))
    assert "10 windows of 419 assets" in messages(app)
    box(app, "backtest_seconds").set_value(1).run()
    click(app, "Run the backtest")
    assert "is not proven optimal" in messages(app)
    assert "Ledoit–Wolf" in messages(app)


def test_the_preset_reproduces_the_reference(shared):
    app = open_page("backtest", load_files([shared / "data" / "ff100_daily_returns.csv.gz"]))
    box(app, "paper_protocol").set_value(True).run()
    click(app, "Run the backtest")
    grid = show(app, TABS[-1]).dataframe[0].value.to_numpy()
    columns = [0, 1, 2, 3, 4, 7, 8]
    assert grid[0, columns] == pytest.approx([1e-6, 0.1, 39, 0.2658, 0.0724, 1, 3.051], rel=1e-3)
    assert grid[3, columns] == pytest.approx(
        [5e-7, 0.15, 17, -0.1177, 0.5767, 1.059, 3.706], rel=1e-3
    )


def test_the_downloads_agree_with_each_other_and_keep_names_as_text():
    table = ReturnsTable(("=1+1", "B"), MARKET.returns[:, :2], periods_per_year=252)
    plan = Plan(Setting(MaxReturn(10.0)), Rules(100, 50, drift=False), Estimator(0, 252))
    backtest = run_backtest(table.returns, table.names, plan)
    frames = (
        tables.summary_table(backtest),
        tables.history_table(backtest, table),
        tables.weights_table(backtest, table),
    )
    overall, history, weights = (
        pd.read_csv(io.BytesIO(csv_bytes(frame)), index_col="Strategy").loc["Robust sparse"]
        for frame in frames
    )
    assert set(weights["Asset"]) == {"'=1+1", "B"}
    first = weights[weights["Held from"] == 101]["Weight (fraction of wealth)"]
    excess = history["Return above cash (%)"]
    assert excess.iloc[0] == pytest.approx(table.returns[100] @ first)
    assert overall["Sharpe ratio (a year)"] == pytest.approx(
        excess.mean() / excess.std() * np.sqrt(252)
    )


def test_a_reload_and_a_scenario_keep_the_settings_and_a_new_cost_repeats_no_search(monkeypatch):
    app = open_page("backtest", MARKET, units="period")
    for name, value in {"window": 200, "hold": 50, "gammas": "0.01 0.02"}.items():
        box(app, name).set_value(value).run()
    free = summary(app)
    with monkeypatch.context() as patch:
        patch.setattr(running, "run_backtest", None)
        box(app, "cost").set_value(80.0).run()
        assert not summary(app).equals(free)
    chosen = app.session_state["choices"]
    assert chosen.gammas == pytest.approx(np.sqrt(252) * np.array([0.01, 0.02]))
    assert read_scenario(write_scenario(chosen, MARKET).encode()).choices == chosen
    reloaded = open_page("backtest", MARKET, url=dict(app.query_params))
    assert reloaded.session_state["choices"] == chosen
    assert summary(reloaded).equals(summary(app))


def test_a_size_and_leverage_unlike_the_chosen_ones_are_pointed_out_and_can_be_kept():
    table = load_sample(start="2017-01-01")
    app = open_page("backtest", table, window=60, hold=200, risk_budget=15.0, beta=0.5)
    assert "the short windows average" in messages(app)
    label = next(button.label for button in app.button if button.label.startswith("Keep it to"))
    click(app, label)
    assert float(summary(app).loc["Robust sparse", "Holdings"]) == int(label.split()[-1])


TRACKER = Choices(
    benchmark="SP500", least_risk=True, long_only=True, max_assets=3, gamma=0.0, beta=0.0, hold=80
)
STOCKS = load_sample(start="2021-01-01", assets=["AAPL", "GE", "KO", "MSFT", "XOM"])


def test_tracking_draws_the_benchmark_in_its_own_words_and_the_grid_waits_for_its_tab():
    app = open_page("backtest", STOCKS, **vars(TRACKER))
    assert {"Tracking error", "Active return", "Information ratio"} <= set(summary(app))
    assert "Benchmark (SP500)" in [trace.name for trace in charts(app)[0].data]
    assert [backtest.grid for backtest in app.session_state["backtests"].values()] == [()]
    assert "Active return (% a year), robust" in show(app, TABS[-1]).dataframe[0].value
    years = show(app, TABS[0]).dataframe[1].value
    index = pd.Series(1 + STOCKS.index.returns / 100, STOCKS.dates).iloc[252:492]
    assert years["Benchmark (SP500), %"].tolist() == pytest.approx(
        100 * (index.groupby(index.index.year).prod() - 1)
    )


def test_the_report_has_the_backtest_of_the_page_or_runs_a_quick_one(monkeypatch):
    def section(app):
        return report_of(app).partition("<h2>Backtest</h2>")[2].partition("</section>")[0]

    monkeypatch.setattr(findings.Gatherer, "_comparison", lambda *_: "")
    monkeypatch.setattr(findings, "FRONTIER_SECONDS", 0.0)
    app = open_page("backtest", STOCKS, **vars(TRACKER))
    cell = f"<td>{summary(app).loc['Robust sparse', 'Tracking error']}</td>"
    fresh = section(open_page("portfolio", STOCKS, **vars(TRACKER)))
    assert cell in fresh and "Benchmark (SP500)" in fresh
    too_long = replace(TRACKER, window=900)
    assert "Look back" in section(open_page("portfolio", STOCKS, **vars(too_long)))
    monkeypatch.setattr(backtests, "QUICK", 0)
    assert cell in section(app)
    assert "run it on the Backtest page" in section(open_page("portfolio", STOCKS, **vars(TRACKER)))


def test_a_turnover_limit_that_forbids_buying_today_is_still_backtested():
    app = open_page("backtest", STOCKS, **vars(replace(TRACKER, max_turnover=30.0)))
    assert "about trading today" in messages(app)
    assert summary(app).loc["Robust sparse", "Infeasible"] == "0 of 3"


def test_each_row_of_the_papers_table_is_another_backtest():
    table, plans = load_sample(start="2021-06-01", assets=["KO", "LLY", "XOM"]), set()
    for row in (1, 1 + len(GAMMAS)):  # at a higher γ, none of these passes the screen
        app = open_page("backtest", table, paper_protocol=True, paper_row=row)
        (backtest,) = app.session_state["backtests"].values()
        assert backtest.plan.rules.screen and not backtest.plan.rules.drift
        plans.add(backtest.plan.setting)
    assert len(plans) == 2
