"""A page has one group of notices, the most serious first, and a mandate has one home."""

from dataclasses import replace

from sparse_frontier.data.common import AssetRow, AssetTable
from sparse_frontier.study.options import MandateOptions
from sparse_frontier.ui.components.orders_link import ORDERS, STEP_KEY, TRADES
from tests.release.reading import settle
from tests.ui.harness import control, messages, open_page

FUND = {"long_only": True, "fully_invested": True}


def test_a_refusal_stands_above_a_warning_that_was_known_earlier():
    url = {"gamma": "lots", "fully_invested": "true", "risk_budget": "5"}
    app = settle(open_page("bounds", url=url))
    kinds = [each.type for each in app.main if each.type in ("error", "warning")]
    assert kinds == ["error", "warning"]


def test_a_holding_outside_every_sector_limit_is_warned_of():
    app = settle(open_page("bounds", max_group=10.0, risk_budget=25.0, **FUND))
    assert "outside every sector limit: RRC (30." in messages(app)


def test_the_limit_that_was_just_set_has_a_button_even_where_no_value_of_it_is_offered():
    app = settle(open_page("bounds", max_group=2.0, risk_budget=60.0, **FUND))
    working = app.session_state["choices"]
    app.session_state["choices"] = replace(working, risk_budget=17.0)
    next(each for each in settle(app.run()).button if "Undo" in each.label).click().run()
    assert app.session_state["choices"] == working and not app.error


def test_a_price_that_differs_from_the_files_is_said_once():
    assets = AssetTable((AssetRow("KO", shares=100.0, value=50_000.0),))
    app = open_page("orders", asset_table=assets, **FUND)
    for step in (TRADES, ORDERS):
        app.session_state[STEP_KEY] = step
        assert messages(app.run()).count("50,000") == 1, messages(app)


def test_every_limit_with_one_figure_has_its_box_in_the_panel_that_orders_opens():
    app = open_page("orders", max_active_group=5.0)
    app.session_state[STEP_KEY] = TRADES
    next(each for each in app.run().main.button if each.label == "Open the limits").click().run()
    assert app.session_state["Limits"]
    others = {"group", "exposure", "benchmark", "ignore_asset_limits"}
    for name in MandateOptions.declared().keys() - others:
        assert control(app, name) is not None
