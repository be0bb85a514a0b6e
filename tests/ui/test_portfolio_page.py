from dataclasses import replace

import numpy as np
import pytest

from sparse_frontier.data import ReturnsTable, simulate_market
from sparse_frontier.engine import Constraints, MaxReturn, MinRisk, Setting, estimate_market
from sparse_frontier.study.evidence.recipes import saved_recipes
from sparse_frontier.study.text import number, percent
from sparse_frontier.ui.background import searches
from sparse_frontier.ui.sidebar.scales import beta_stops, linear_stops
from tests.engine.truth import brute_force_optimum, brute_force_path
from tests.ui.harness import charts, control, eventually, messages, open_page

TABLE = simulate_market(9, 750, seed=4)
MARKET = estimate_market(TABLE.returns, TABLE.names, periods_per_unit=252)


def weights(app):
    table = app.dataframe[0].value
    return dict(zip(table["Asset"], table["Weight (%)"] / 100, strict=True))


def metrics(app):
    return {metric.label: metric.value for metric in app.metric}


def text(app):
    return " ".join(element.value for element in [*app.markdown, *app.caption])


def click(app, label):
    return next(button for button in app.button if label in button.label).click().run()


@pytest.mark.parametrize("model", ["max-return", "min-risk"])
def test_opens_on_a_proven_handful(model):
    app = open_page(model=model)
    assert 4 <= len(weights(app)) <= 8
    assert "Proven optimal" in text(app)
    eventually(lambda: "worse than equal weights" in messages(app.run()))
    assert len([*app.error, *app.warning, *app.info]) == 1
    drawn = sorted(x for bars in charts(app)[0].data for x in bars.x)
    assert drawn == pytest.approx(sorted(100 * x for x in weights(app).values()))


@pytest.mark.parametrize(
    ("choices", "setting"),
    [
        ({"risk_budget": 20.0, "beta": 0.5}, Setting(MaxReturn(20, 0.3), 0.5)),
        ({"model": "min-risk", "target": 10.0, "beta": 4.0}, Setting(MinRisk(8, 0.3), 4)),
    ],
)
def test_shows_the_brute_force_optimum(choices, setting):
    app = open_page(table=TABLE, gamma=0.3, risk_free=2.0, never=("SIM2",), **choices)
    market, never = replace(MARKET, risk_free=2.0), Constraints(never=frozenset({1}))
    support = brute_force_optimum(market, setting, never)[1]
    assert set(weights(app)) == {TABLE.names[i] for i in support}


def test_moving_the_sliders_repeats_no_search(monkeypatch):
    app = open_page()
    monkeypatch.delattr(searches, "open_search")
    sizes = []
    for stop in (-1, 30, 0):
        slider = control(app, "beta_slider")
        slider.set_value(slider.options[stop]).run()
        sizes.append(int(metrics(app)["Holdings"]))
    assert 0 == sizes[0] < sizes[1] < sizes[2] == 20
    control(app, "gamma").set_value(0.5).run()
    control(app, "risk_budget").set_value(8).run()
    assert metrics(app)["Volatility"] == "8.0%"


@pytest.mark.parametrize("model", ["max-return", "min-risk"])
def test_switching_units_keeps_the_portfolio(model):
    app = open_page(model=model, risk_free=2.52, gamma=0.3)
    yearly = weights(app)
    control(app, "units").set_value("period").run()
    assert weights(app) == pytest.approx(yearly)
    assert control(app, "risk_free").value == pytest.approx(0.01)
    assert control(app, "gamma").value == pytest.approx(0.3 / 252**0.5)
    control(app, "beta").set_value(0.002).run()
    assert app.session_state["choices"].beta == 0.504


def test_each_model_keeps_its_own_beta():
    app = open_page(beta=0.77)
    control(app, "model").set_value("min-risk").run()
    assert control(app, "beta").value != 0.77
    control(app, "model").set_value("max-return").run()
    assert control(app, "beta").value == 0.77


def test_a_cap_gives_the_best_of_that_size():
    assert len(weights(open_page(max_assets=10))) == 10
    app = open_page(max_assets=10, beta=1.0)
    assert len(weights(app)) < 10
    assert len(weights(click(app, "Hold the best 10"))) == 10


def test_the_offered_budget_leaves_no_cash():
    app = click(open_page(long_only=True), "Leave no cash")
    assert sum(weights(app).values()) == pytest.approx(1)


def test_restrictions_cost_what_brute_force_says():
    app = open_page(table=TABLE, long_only=True, always=("SIM1",), max_assets=3)
    pin = frozenset({0})
    restricted = brute_force_path(MARKET, Constraints(True, pin))
    without = [
        brute_force_path(MARKET, Constraints(False, pin))[3],
        brute_force_path(MARKET, Constraints(True))[3],
        restricted[-1],
    ]
    shown = app.table[0].value["Cost in Sharpe ratio"].str.replace("\\", "")
    assert shown.tolist() == [number(sharpe - restricted[3]) for sharpe in without]


def test_a_simulated_market_shows_the_true_return():
    app = open_page(table=TABLE, risk_free=1.0)
    true = dict(zip(TABLE.names, 252 * TABLE.true_mean, strict=True))
    expected = 1 + sum(x * (true[name] - 1) for name, x in weights(app).items())
    assert metrics(app)["True return"] == percent(expected)
    assert "True return" not in metrics(open_page())


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"model": "min-risk", "gamma": 9.0}, "γ must stay below"),
        ({"gamma": 9.0}, "Lower γ below"),
        ({"beta": 999.0}, "Lower β below"),
        ({"risk_budget": 90.0}, "Heavy leverage"),
        ({"model": "min-risk", "target": 1.0, "risk_free": 2.0}, "cash alone meets it"),
        ({"always": ("NOPE",)}, "NOPE"),
        ({"never": TABLE.names}, "No allowed asset"),
    ],
)
def test_says_what_is_wrong(choices, message):
    assert message in messages(open_page(table=TABLE, **choices))


def test_says_when_the_covariance_was_shrunk_or_refused():
    assert "Ledoit–Wolf" in messages(open_page(table=simulate_market(12, 8)))
    flat = ReturnsTable(("A", "FLAT"), np.c_[TABLE.returns[:, 0], np.zeros(750)], None, 252)
    app = open_page(table=flat)
    assert "FLAT never change" in messages(app)
    assert app.sidebar.select_slider


def test_one_asset_and_very_many():
    assert len(weights(open_page(table=simulate_market(1, 300)))) == 1
    app = open_page(table=simulate_market(45, 900), beta=0.0)
    assert sum(len(bars.y) for bars in charts(app)[0].data) == 45


def test_settings_are_kept_to_compare():
    app = click(open_page(risk_budget=10.0), "Keep to compare")
    control(app, "risk_budget").set_value(20.0).run()
    [kept] = saved_recipes(app.session_state["choices"]).values()
    assert kept.risk_budget == 10.0


def test_an_unproven_market_shows_its_gap_and_can_stop_and_resume():
    app = open_page(table=simulate_market(250, 400), max_assets=60)
    assert "Best found, not proven: gap" in text(app)
    assert "Proving" in text(app)
    assert "Paused" in text(click(app, "Stop"))
    assert "Proving" in text(click(app, "Keep proving"))


def test_slider_stops_are_round_and_span_their_range():
    stops = linear_stops(0, 1.65)
    assert stops[:3] == [0, 0.02, 0.04]
    assert stops[-2] < 1.65 <= stops[-1]
    assert beta_stops((), fallback=1.0) == [0, 0.68, 0.82, 1, 1.2, 1.5]
