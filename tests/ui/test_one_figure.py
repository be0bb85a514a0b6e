"""The same settings give the same figure on every page, and no window sees a later row."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from sparse_frontier import Study
from sparse_frontier.data import load_sample
from sparse_frontier.study.evidence.recipes import OWN, standard_recipes
from sparse_frontier.study.options import Choices
from sparse_frontier.study.tables.backtest import weights_table
from sparse_frontier.ui.pages.portfolio import held_out
from tests.release.reading import settle
from tests.ui.harness import control, messages, open_page, report_of
from tests.ui.test_compare_page import click, settled

STOCKS = ["AAPL", "GE", "JNJ", "KO", "LLY", "MSFT", "PG", "XOM"]
TABLE = load_sample(start="2021-01-01", assets=STOCKS)
FUND = {"fully_invested": True, "long_only": True, "min_weight": 2.0, "max_weight": 30.0}
SHAPES = ("covariance", "diagonal", "box")
ALONE = {"hidden_recipes": (*standard_recipes(Choices(), 4), "Distrust the whole")}


def own_row(app):
    return settled(app).dataframe[0].value.set_index("Strategy").loc[OWN]


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("size", [{}, {"max_assets": 4}], ids=["beta", "count"])
@pytest.mark.parametrize("budget", [None, 19.0])
def test_portfolio_and_compare_hold_out_alike(shape, size, budget, monkeypatch):
    readings = []
    cards_of = held_out.cards_of
    monkeypatch.setattr(
        "sparse_frontier.ui.pages.portfolio.headline.cards_of",
        lambda view, reading: readings.append(reading) or cards_of(view, reading),
    )
    choices = FUND | size | ALONE | {"uncertainty": shape, "risk_budget": budget, "hold": 240}
    app = settled(open_page("compare", TABLE, **choices))
    _, comparison = app.session_state["comparison"]
    settle(app.switch_page("pages/portfolio.py").run())
    compared, own = comparison.contest.standings[OWN], readings[-1].own
    assert own.size == comparison.outcomes[OWN].size
    assert (own.held_out, own.error) == pytest.approx((compared.sharpe, compared.error), abs=1e-4)


@pytest.mark.parametrize(
    ("page", "choices", "terms"),
    [("compare", {}, (63, 10)), ("backtest", {}, (21, 0)), ("compare", FUND, (63, 10))],
)
def test_one_click_makes_compare_and_backtest_agree(page, choices, terms):
    def figures():
        compared = own_row(app.switch_page("pages/compare.py").run())["Walk-forward Sharpe"]
        walked = app.switch_page("pages/backtest.py").run().dataframe[0].value["Sharpe ratio"][0]
        return compared, walked.split()[0]

    app = open_page(page, TABLE, **choices | ALONE)
    assert len(set(figures())) == 2
    settled(app.switch_page(f"pages/{page}.py").run())
    assert any(
        "every 21 days at 0 bp" in x.value and "63 days at 10" in x.value for x in app.caption
    )
    click(app, "Make them agree")
    assert (app.session_state["choices"].hold, app.session_state["choices"].cost) == terms
    assert "Make them agree" not in [button.label for button in app.button]
    assert len(set(figures())) == 1


def test_a_cost_that_only_the_mandate_has_is_charged_on_a_click():
    app = open_page("backtest", TABLE, trade_cost=10.0, max_assets=3, hold=120, **ALONE)
    click(app, "Charge 10 bp")
    assert "trades at 10 basis points" in report_of(app)


def test_the_sidebars_cost_is_charged_until_another_is_set():
    app = open_page("backtest", TABLE, max_assets=3, max_weight=50.0, hold=120, **ALONE)
    for typed, charged in ((10.0, 10.0), (20.0, 20.0), (0.0, None)):
        control(app, "trade_cost").set_value(typed).run()
        assert app.session_state["choices"].cost == charged
    app.session_state["choices"] = replace(app.session_state["choices"], cost=5.0)
    control(app.run(), "trade_cost").set_value(10.0).run()
    assert app.session_state["choices"].cost == 5.0


def with_other_late_rows(table):
    returns = table.returns.copy()
    returns[-150:] = 3 * returns[-150:, ::-1] + np.linspace(-1, 2, table.n_assets)
    return replace(table, returns=returns)


def on_the_page(table, choices):
    app = open_page("backtest", table, **choices)
    assert "hindsight" not in messages(app)
    (backtest,) = app.session_state["backtests"].values()
    return backtest


def in_a_study(table, choices):
    keywords = {name: value for name, value in choices.items() if name != "model"}
    goal = "target" if "model" in choices else "risk_budget"
    prices = pd.DataFrame(np.cumprod(1 + table.returns / 100, axis=0), table.dates, table.names)
    return Study(100 * prices, gamma="auto", **{goal: "auto"}, **keywords).backtest()._found


@pytest.mark.parametrize("walk", [on_the_page, in_a_study])
@pytest.mark.parametrize(
    "choices", [{}, {"model": "min-risk"}, {"uncertainty": "box"}, FUND], ids=str
)
def test_with_a_count_late_rows_change_no_earlier_holding(walk, choices):
    choices = choices | {"max_assets": 4, "window": 200, "hold": 90}
    tables = TABLE, with_other_late_rows(TABLE)
    before, after = (weights_table(walk(table, choices), TABLE) for table in tables)
    early = [each[each["Held from"] <= TABLE.dates[-151]] for each in (before, after)]
    assert early[0]["Held from"].nunique() == 2
    pd.testing.assert_frame_equal(*(each.reset_index(drop=True) for each in early))
    assert not before.equals(after)


def test_todays_figures_are_named_as_hindsight():
    named = "today's automatic risk budget, γ and β"
    app = open_page("backtest", TABLE, hold=120, **ALONE)
    assert named in messages(app)
    assert named.replace("'", "&#x27;") in report_of(app).partition("<h2>Comparison")[0]
    study = Study("sample", start="2021-01-01", risk_budget=15, gamma=0.2, hold=120)
    assert "today's automatic β," in str(study.backtest(beta="auto"))
    assert "never hold" in str(study.backtest(never=["GE"]))
    assert "hindsight" not in str(study.backtest(beta=0.2))
