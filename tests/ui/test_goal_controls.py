"""The sidebar's goal, and its automatic figures."""

import pytest

from sparse_frontier.data import load_sample
from sparse_frontier.study.options import Choices
from sparse_frontier.study.posing.presets import with_preset
from tests.release.reading import settle
from tests.ui.harness import charts, control, messages, open_page


def test_one_click_asks_for_the_highest_ratio_and_another_undoes_it():
    app = open_page(beta=0.5)
    control(app, "model").set_value("max-sharpe").run()
    assert not (app.exception or app.error)
    assert app.session_state["choices"] == Choices(max_sharpe=True, fully_invested=True)
    assert "Fully invested" in messages(app)
    control(app, "model").set_value("max-return").run()
    assert app.session_state["choices"] == Choices(beta=0.5)


def test_the_frontiers_star_is_the_users_portfolio():
    app = open_page("frontier", max_sharpe=True, fully_invested=True, long_only=True, max_assets=2)
    traces = {trace.name: trace for trace in charts(settle(app))[0].data}
    star, own = traces["Best Sharpe ratio"], traces["Your portfolio"]
    assert star.x[0] == own.x[0] and star.y[0] in own.y


def test_a_mandate_that_the_user_chose_stays():
    app = open_page(fully_invested=True, max_assets=3)
    control(app, "model").set_value("max-sharpe").run()
    control(app, "model").set_value("min-risk").run()
    assert app.session_state["choices"] == Choices(
        model="min-risk", fully_invested=True, max_assets=3
    )


@pytest.mark.parametrize("name", ["risk_budget", "gamma", "beta"])
def test_a_figure_that_was_set_goes_back_to_automatic(name):
    app = open_page(**{name: 0.3})
    assert sum("Automatic" in each.value for each in app.sidebar.markdown) == 2
    app.button(key=f"automatic {name}").click().run()
    assert app.session_state["choices"] == Choices()
    assert sum("Automatic" in each.value for each in app.sidebar.markdown) == 3


def test_the_sidebar_shows_the_derived_budget():
    app = settle(open_page(max_sharpe=True, fully_invested=True, max_assets=1, long_only=True))
    (volatility,) = (each.value for each in app.metric if each.label == "Volatility")
    assert any(f"Derived T = **{volatility}" in each.value for each in app.sidebar.markdown)


@pytest.mark.parametrize("preset", ["none", "neutral", "tracking", "long-only"])
def test_a_preset_keeps_the_goal_only_if_it_has_a_budget_for_it(preset):
    chosen = with_preset(Choices(max_sharpe=True, fully_invested=True), preset, load_sample())
    assert chosen.max_sharpe == (preset == "long-only")
