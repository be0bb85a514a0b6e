import numpy as np
import pytest

from sparse_frontier.data import ReturnsTable, simulate_market
from tests.ui.harness import charts, messages, open_page

MARKET = simulate_market(9, 500, seed=1)
COMPARE = "Compare speed and error"


def text(app):
    return " ".join(element.value for element in app.markdown).replace("\\", "")


def press(app, label):
    next(button for button in app.button if button.label == label).click().run()
    assert not app.exception, app.exception


def comparison(app):
    app.session_state["search tab"] = COMPARE
    app.run()
    assert not app.exception, app.exception
    return app.dataframe[0].value.set_index("Method") if app.dataframe else None


@pytest.mark.parametrize("model", ["max-return", "min-risk"])
@pytest.mark.parametrize(("units", "time"), [("year", "a year"), ("period", "a day")])
def test_both_tabs_in_both_models_and_units(model, units, time):
    app = open_page("search", MARKET, model=model, units=units)
    tree, bounds = charts(app)
    drawn = sum(len(trace.hovertext) for trace in tree.data if trace.hovertext)
    assert drawn == len(app.dataframe[0].value) > 3
    assert time in bounds.layout.yaxis.title.text
    assert "Finished:" in text(app)
    table = comparison(app)
    exact = table.loc[["Algorithm 1", "Without the pruning rule", "Our search"]]
    assert set(exact["Outcome"]) == {"Proven optimal"}
    assert set(exact["Error"]) == {"0%"}
    assert table.loc["Warm start, 2 removed", "Outcome"] == "Not proven"
    with_rule, without = (int(n) for n in exact["Nodes"][:2])
    assert app.metric[0].value == f"{1 - with_rule / without:.0%}"
    assert len(charts(app)) == 1


def test_stepping_adds_two_nodes_at_a_time_and_a_new_problem_starts_at_its_end():
    app = open_page("search", MARKET)
    press(app, "Start")
    assert "root" in text(app)
    sizes = [len(app.dataframe[0].value)]
    for label in ("Next", "Next", "Back"):
        press(app, label)
        sizes.append(len(app.dataframe[0].value))
    assert sizes == [1, 3, 5, 3]
    assert "Node 0" in text(app)
    assert len(charts(app)) == 2
    app.toggle(key="tree pruning").set_value(False).run()
    assert "Finished:" in text(app)
    assert not app.dataframe[0].value["State"].str.contains("rule").any()
    app.slider(key="tree drop rate").set_value(30).run()
    assert "not proven" in text(app)


@pytest.mark.parametrize("choices", [{"beta": 1e4}, {"gamma": 99.0}])
def test_all_cash(choices):
    app = open_page("search", MARKET, **choices)
    assert "all cash" in text(app)
    assert len(charts(app)) == 2
    assert set(comparison(app)["Holdings"]) == {"0"}


@pytest.mark.parametrize("screen", [False, True])
def test_an_infeasible_gamma_is_explained_once(screen):
    app = open_page("search", MARKET, model="min-risk", gamma=99.0, screen=screen)
    assert (len(app.error), len(app.warning), charts(app)) == (1, 0, [])
    assert comparison(app) is None


def test_a_gamma_that_only_the_small_universe_cannot_meet():
    app = open_page("search", simulate_market(40, 100, seed=0), model="min-risk", gamma=9.0)
    assert "With only the assets searched here" in messages(app)


def test_one_asset_with_a_name_like_markup():
    returns = np.random.default_rng(0).normal(0.2, 1, (200, 1))
    app = open_page("search", ReturnsTable(("<b>x",), returns, periods_per_year=252))
    assert "<b>x" not in charts(app)[0].to_json().replace("\\u003c", "<").replace("\\u003e", ">")
    assert set(comparison(app)["Holdings"]) == {"1"}


def test_restrictions_outside_the_paper_are_named():
    app = open_page("search", MARKET, long_only=True, max_assets=2)
    assert "short sales and a cap on holdings" in messages(app)
    assert len(charts(app)) == 2


def test_a_large_market_stops_at_the_limit():
    app = open_page("search", simulate_market(419, 900, seed=0))
    assert len(charts(app)) == 2
    app.session_state["race assets of 419"], app.session_state["race nodes"] = 419, 5
    assert comparison(app).loc["Algorithm 1", "Outcome"].startswith("Stopped")
    assert app.metric[0].value == "Unknown"
