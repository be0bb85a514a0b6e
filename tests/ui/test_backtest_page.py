import io

import numpy as np
import pandas as pd
import pytest

from data import ReturnsTable, load_files, simulate_market
from engine import MaxReturn, Setting
from engine.backtest import Plan, Rules, run_backtest
from study.tables import backtest as tables
from tests.ui.harness import charts, messages, open_page
from ui.components.csv_export import csv_bytes

MARKET = simulate_market(8, 360, seed=1)
TABS = ("Growth", "Risk", "Holdings", "Promised and realised", "Grid over β and γ")


def show(app, tab):
    app.session_state["backtest tab"] = tab
    app.run()
    assert not app.exception, app.exception
    return app


def charts_by_tab(app):
    return [len(charts(show(app, tab))) for tab in TABS]


def summary(app):
    return show(app, "Growth").dataframe[0].value.set_index("Per year")


@pytest.mark.parametrize("model", ["max-return", "min-risk"])
def test_every_tab_draws_and_units_change_no_result(model):
    yearly, daily = (
        open_page("backtest", MARKET, model=model, units=u) for u in ("year", "period")
    )
    assert charts_by_tab(daily) == [1, 2, 3, 1, 0]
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
    assert charts_by_tab(app) == [1, 2, 2, 0, 0]


def test_one_asset_with_dates():
    returns, dates = MARKET.returns[:, :1] + 0.2, pd.bdate_range("2020-01-01", periods=360)
    app = open_page("backtest", ReturnsTable(("A",), returns, dates, 252))
    assert set(summary(app)["Holdings"]) == {"1.0"}
    assert charts(app)[0].layout.xaxis.type == "date"
    assert charts_by_tab(app) == [1, 2, 3, 1, 0]


def test_the_controls_reach_the_backtest_and_bad_ones_are_explained():
    app = open_page("backtest", MARKET, max_assets=2, long_only=True)
    free = summary(app).loc["Robust sparse"]
    assert float(free["Holdings"]) <= 2
    app.number_input(key="backtest cost").set_value(100.0).run()
    assert summary(app).loc["Robust sparse", "Above cash"] != free["Above cash"]
    app.text_input(key="backtest gammas per year").set_value("0.1, 2").run()
    assert show(app, TABS[-1]).dataframe[0].value["γ (a year)"].tolist() == [0.1, 2]
    for typed, words in (("x", "as numbers"), ("-1", "zero or a positive")):
        app.text_input(key="backtest gammas per year").set_value(typed).run()
        assert words in messages(app)
    app.text_input(key="backtest gammas per year").set_value("")
    app.number_input(key="backtest window 252").set_value(400).run()
    assert "Shorten the window" in messages(app)


def test_a_large_market_waits_to_be_asked_and_counts_what_is_not_proven():
    app = open_page("backtest", simulate_market(419, 252 + 10 * 21, seed=0))
    assert "10 windows of 419 assets" in messages(app)
    app.number_input(key="backtest seconds").set_value(1).run()
    next(button for button in app.button if button.label == "Run the backtest").click().run()
    assert not app.exception, app.exception
    assert "is not proven optimal" in messages(app)
    assert "Ledoit–Wolf" in messages(app)


def test_the_preset_reproduces_the_reference(shared):
    app = open_page("backtest", load_files([shared / "data" / "ff100_daily_returns.csv.gz"]))
    app.toggle(key="paper protocol").set_value(True).run()
    next(button for button in app.button if button.label == "Run the backtest").click().run()
    grid = show(app, TABS[-1]).dataframe[0].value.to_numpy()
    columns = [0, 1, 2, 3, 4, 7, 8]
    assert grid[0, columns] == pytest.approx([1e-6, 0.1, 39, 0.2658, 0.0724, 1, 3.051], rel=1e-3)
    assert grid[3, columns] == pytest.approx(
        [5e-7, 0.15, 17, -0.1177, 0.5767, 1.059, 3.706], rel=1e-3
    )


def test_the_downloads_agree_with_each_other_and_keep_names_as_text():
    table = ReturnsTable(("=1+1", "B"), MARKET.returns[:, :2], periods_per_year=252)
    plan = Plan(Setting(MaxReturn(10.0)), Rules(100, 50, drift=False), 252.0)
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
