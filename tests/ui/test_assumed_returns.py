"""A figure says what it rests on, and nothing is shown twice."""

from dataclasses import replace
from html import unescape

import numpy as np
import pandas as pd
import pytest

from sparse_frontier import Study
from sparse_frontier.data import ReturnsTable
from sparse_frontier.study.evidence.recipes import with_recipe
from sparse_frontier.study.options import Choices
from sparse_frontier.study.options.views import StatedView
from sparse_frontier.study.text import percent
from sparse_frontier.ui.pages.portfolio import findings
from tests.release.reading import settle
from tests.ui.harness import charts, messages, open_page, report_of
from tests.ui.test_compare_page import click, compare, settled
from tests.ui.test_one_figure import ALONE, STOCKS, TABLE

SETTING = {"risk_budget": 15.0, "gamma": 0.05, "max_assets": 3}
STUDY = Study("sample", start="2021-01-01", assets=STOCKS, **SETTING)


def captions(app):
    return " ".join(each.value for each in app.caption).replace("\\", "").replace("\u2060", "")


@pytest.mark.parametrize(
    ("keywords", "word"),
    [
        ({"mean": "shrunk"}, "shrunk"),
        ({"mean": "implied"}, "implied"),
        ({"mean": "equal-sharpe"}, "equal-Sharpe"),
        ({"view": ["GE = 40"]}, "view-based"),
        (
            {
                "mean": "given",
                "asset_table": pd.DataFrame({"asset": STOCKS, "expected return": range(5, 13)}),
            },
            "given",
        ),
    ],
)
def test_a_study_labels_its_returns_and_gives_the_historys(keywords, word):
    found = STUDY.solve(**keywords)
    earned = 252 * STUDY.returns[found.weights.index].mean() @ found.weights
    assert f"Worst-case expected {word} return" in str(found)
    assert f"this portfolio's return is {percent(earned)} a year" in str(found)
    assert f"{word} return (% a year)".lower() in map(str.lower, found.table.columns)


def test_historical_returns_need_no_label():
    assert "not historical" not in str(STUDY.solve())


def test_the_cards_the_orders_and_the_report_label_theirs(monkeypatch):
    monkeypatch.setattr(findings.Gatherer, "_comparison", lambda *_: "")
    app = settle(open_page("portfolio", TABLE, view=(StatedView("GE", 40.0),), **SETTING))
    weights = app.dataframe[0].value.set_index("Asset")["Weight (%)"] / 100
    earned = 252 * pd.Series(TABLE.returns.mean(axis=0), TABLE.names)[weights.index] @ weights
    details = {card.label: card.proto.delta_description for card in app.metric}
    assert details["View-based return"] == f"{percent(earned)} in history"
    assert details["In-sample Sharpe"] == "view-based means"
    report = unescape(report_of(app))
    assert "Expected view-based return" in report and "moved by your views" in report
    app.session_state["orders tab"] = "3. Orders"
    settle(app.switch_page("pages/orders.py").run())
    assert "Expected view-based return" in app.table[-1].value.to_string().replace("\\", "")
    assert "moved by your views" in captions(app)


def test_frontiers_and_paths_label_theirs():
    app = settle(open_page("frontier", TABLE, mean="implied", **SETTING))
    assert charts(app)[0].layout.yaxis.title.text == "Implied return (% a year)"
    assert "not historical" in captions(app)
    for result in (STUDY.frontier(mean="implied"), STUDY.path(mean="implied")):
        assert "not historical" in str(result)


def test_a_promise_and_a_fitted_figure_name_their_means():
    assert "Promised returns rest on shrunk means" in str(STUDY.backtest(mean="shrunk", hold=120))
    assert "not historical for: Shrunk means, Implied means" in captions(compare())


def test_use_this_waits_for_a_choice_and_lists_its_changes():
    app = compare()
    assert next(each for each in app.button if each.label == "Use this").disabled
    app.selectbox("recipe").select("Implied means").run()
    assert "Expected returns: sample → implied" in captions(app)
    assert "implied by the market's weights" in captions(app)


def test_a_winner_is_preselected():
    returns = np.random.default_rng(0).normal(0, 1, (500, 8)) + np.array([0.4, -0.4] * 4)
    table = ReturnsTable(tuple("ABCDEFGH"), returns, periods_per_year=252)
    hidden = tuple(set(ALONE["hidden_recipes"]) - {"Factor covariance"})
    app = settled(open_page("compare", table, max_assets=3, long_only=True, hidden_recipes=hidden))
    own = app.session_state["choices"]
    app.session_state["choices"] = with_recipe(own, "Both sides", Choices(max_assets=8))
    assert settled(app).selectbox("recipe").placeholder == "Both sides"
    assert click(app, "Use this").session_state["choices"].max_assets == 8


@pytest.mark.parametrize("asked", [False, True])
def test_a_mandate_is_dropped_only_when_asked(asked):
    own = with_recipe(Choices(**ALONE), "Free", Choices(max_assets=2, covariance="factor"))
    own = replace(own, max_assets=4, max_weight=40.0, long_only=True, never=("GE",), hold=240)
    app = settled(open_page("compare", TABLE, **vars(own)))
    app.selectbox("recipe").select("Free").run()
    app.checkbox("give up Free").set_value(asked).run()
    assert ("40% → none" in captions(app)) == asked
    after = click(app, "Use this").session_state["choices"]
    assert after.covariance == "factor"
    limits = (None, False, ()) if asked else (40.0, True, ("GE",))
    assert (after.max_weight, after.long_only, after.never) == limits


@pytest.mark.parametrize("name", ["compare", "backtest"])
def test_a_walk_warns_of_a_cash_rate_of_zero(name):
    returns = TABLE.returns[:, :3].copy()
    returns[:, 0] = 0.01 + returns[:, 0] / 100  # nearly cash
    table = replace(TABLE, names=("BILLS", "B", "C"), returns=returns, last_prices=None)
    setting = {"risk_budget": 2.0, "max_assets": 2, "hold": 120}
    app = settled(open_page(name, table, **setting | ALONE))
    assert "risk-free rate of 0" in messages(app)
    assert "risk-free rate of 0" not in messages(click(app, "Try 2%"))
    prices = pd.DataFrame(100 * np.cumprod(1 + returns / 100, axis=0), table.dates, table.names)
    work = getattr(Study(prices, resamples=0, **setting), name)
    assert "risk-free rate of 0" in str(work())
    assert "risk-free rate of 0" not in str(work(risk_free=2))


def test_validate_shows_a_net_exposure_that_is_not_that_of_equal_weights():
    limits = {"risk_budget": None, "least_risk": True, "long_only": True, "max_assets": 1}
    half = STUDY.validate(min_cash=50, max_cash=50, **limits)
    row = next(line.split() for line in str(half).splitlines() if line.endswith("best"))
    assert row[5:7] == ["50%", f"{half.to_dict()['equal_weights_volatility'] / 2:.4g}%"]
    assert "Net exposure" not in str(STUDY.validate(fully_invested=True, **limits))


def test_a_strategy_that_repeats_another_is_hidden_but_stays_in_the_json():
    found = STUDY.backtest(hold=120)
    assert str(found).count("Sparse, γ = 0") == str(found).count("Not shown") == 1
    strategies = found.to_dict()["strategies"]
    assert strategies["sparse"]["sharpe"] == pytest.approx(strategies["robust"]["sharpe"])
    assert "Not shown" not in str(STUDY.backtest(hold=120, uncertainty="diagonal", gamma=0.5))
    app = open_page("backtest", TABLE, hold=120, **SETTING)
    shown = ["Robust sparse", "All assets", "Equal weights"]
    assert app.dataframe[0].value["Per year"].tolist() == shown
    assert {trace.name for trace in charts(app)[0].data} == set(shown)


def test_a_lowest_expected_return_that_repeats_the_expected_is_hidden():
    found = STUDY.solve(gamma=0)
    assert "Worst-case expected" not in str(found)
    assert found.to_dict()["worst_case_return"] == pytest.approx(found.portfolio.expected_return)
