"""The Orders page, and the report's agreement with what is on screen."""

from dataclasses import replace

import numpy as np
import pytest

from sparse_frontier.data import simulate_market
from sparse_frontier.data.cleaning import clean
from sparse_frontier.data.common import AssetRow, AssetTable, Cleaning, Panel
from sparse_frontier.engine import Constraints, LeastRisk, Mandate, Setting, estimate_market, solve
from sparse_frontier.study.options import Choices, Pair
from sparse_frontier.study.posing import settling
from sparse_frontier.study.tables.assets import assets_frame, edited_table
from sparse_frontier.ui.components.orders_link import ORDERS, STEP_KEY, TRADES
from sparse_frontier.ui.pages.portfolio import layout
from sparse_frontier.ui.state import answer
from tests.data.made_up import made_up_prices
from tests.ui.harness import charts, eventually, messages, open_page, report_without_evidence
from tests.wiring import expected

FUND = {"long_only": True, "fully_invested": True, "model": "min-risk", "least_risk": True}
LONDON = made_up_prices(80, ["BP.L", "CPG.L", "SHEL.L"])
HELD = AssetTable(
    (AssetRow("GE", shares=500), AssetRow("KO", shares=9), AssetRow("cash", shares=2e4))
)


def widget(widgets, words):
    return next(each for each in widgets if words in each.label)


def upload(app, text):
    return app.main.file_uploader[0].upload("mine.csv", text.encode()).run()


def cards(app):
    return {card.label: float(card.value.replace(",", "")) for card in app.metric}


def on_orders(app):
    app.session_state[STEP_KEY] = ORDERS
    return app.run()


def orders(app):
    assert not app.exception, app.exception
    shown = [each.value for each in app.dataframe if "Order" in each.value]
    return shown[0].set_index("Asset") if shown else None


def london(prices=LONDON, **currencies):
    stated = {f"{name}.L": code for name, code in currencies.items()}
    table = clean(Panel(prices, "prices", "test", currencies=stated), Cleaning())
    return on_orders(open_page("orders", table, gamma=0.0, beta=0.0))


def test_a_file_is_read_again_with_other_accounts_and_columns_while_the_problem_is_refused():
    app = upload(open_page("orders", min_cash=5.0, max_cash=1.0), "asset,max\nKO,lots")
    assert "unchanged" in messages(app) and not app.session_state["choices"].asset_table
    upload(app, "Konto,Laji,Raha\nA,KO,600\nA,cash,400\nB,NOPE,250\n")
    widget(app.selectbox, "Value").set_value("3").run()
    assert cards(app)["In all"] == 1250 and cards(app)["To invest"] == 1000
    assert "To invest" not in cards(widget(app.radio, "NOPE").set_value("sell").run())
    widget(app.multiselect, "Accounts").set_value(["A"]).run()
    assert cards(app) == {"Holdings": 600, "Cash": 400, "In all": 1000, "The file's total": 1000}
    widget(app.number_input, "Add money").set_value(7654.0).run()
    assert cards(app)["To invest"] == 8654
    assert "7654" not in str(app.query_params) and "add_cash" in str(app.query_params["kept"])


def test_the_page_and_the_report_have_the_same_orders(monkeypatch):
    shown = []
    monkeypatch.setattr(layout, "draw_headline", lambda *both: shown.append(both))
    app = open_page(**FUND, asset_table=HELD, max_assets=3, trade_cost=20.0, never=("GE",))
    rows = orders(widget(app.button, "Order list").click().run())
    assert rows.iloc[0][["Order", "Shares", "Held after"]].tolist() == ["Sell", -500, 0]
    spent = (rows.Shares * rows.Price).sum() + cards(app)["Trading cost"]
    assert cards(app)["Cash left over"] == pytest.approx(2e4 - spent, abs=0.02)
    report = "".join(report_without_evidence(*shown[-1]).split())
    for name, row in rows.iterrows():
        assert f"<td>{row.Order}{name}</td><td>{abs(row.Shares):,}</td>" in report


def test_a_report_waits_for_the_costs_that_the_page_had_not_found_yet(monkeypatch):
    later, ready, renew = [], layout.view_on_demand, answer.renew
    monkeypatch.setattr(layout, "view_on_demand", lambda view: later.append(ready(view)))
    # The click comes before the searches without each restriction have had a turn.
    monkeypatch.setattr(answer, "renew", lambda watches: renew(watches[:1]))
    monkeypatch.setattr(answer, "_patience", lambda watch: 0 if watch.side else 5)
    app = open_page(**FUND, max_weight=11.5, max_assets=10)
    lifted = {each.restriction: each for each in later[-1]().lifted}
    assert all(each.proven for each in lifted.values())
    on_screen = app.run().table[-1].value.set_index("Restriction").filter(like="Cost").iloc[:, 0]
    assert len(lifted) == len(on_screen) == 4
    costs = sorted(float(cost.replace("\\", "")) for cost in on_screen)
    assert sorted(each.risk_cost for each in lifted.values()) == pytest.approx(costs, rel=5e-3)


def test_pence_become_pounds_and_dollars_wait_for_a_rate():
    app = london(BP="GBp", CPG="USD", SHEL="GBp")
    assert orders(app) is None and "exchange rate" in messages(app)
    widget(app.number_input, "USD in GBP").set_value(0.8)
    rows = orders(on_orders(app))
    last = LONDON.iloc[-1]
    for name, pounds in {"BP.L": last["BP.L"] / 100, "CPG.L": last["CPG.L"] * 0.8}.items():
        assert rows.Shares[name] == pytest.approx(1000 * rows["Target (%)"][name] / pounds, abs=1.1)
    assert rows.Currency[["BP.L", "CPG.L"]].tolist() == ["GBP", "USD"]


def test_a_guess_of_pence_must_be_confirmed_and_each_price_has_its_own_date():
    prices = LONDON.copy()
    prices.iloc[60:, 1] = np.nan
    app = london(prices)
    assert orders(app) is None
    widget(app.button, "currencies").click()
    rows = orders(on_orders(app))
    assert rows.Price["BP.L"] == LONDON["BP.L"].iloc[-1] / 100
    assert rows["Price date"][["BP.L", "CPG.L"]].tolist() == ["2023-04-21", "2023-03-24 (stale)"]
    assert "CPG.L (2023-03-24)" in messages(app)


def test_orders_need_prices():
    assert "need prices" in messages(on_orders(open_page("orders", simulate_market(4, 200))))


def test_editing_shares_moves_their_value_and_forgets_the_files_total():
    assets = AssetTable((AssetRow("KO", shares=10, value=600),), total=600)
    shown = assets_frame(assets, ("KO",))
    assert edited_table(assets, shown, shown.assign(Sector=["Drinks", None])).total == 600
    doubled = edited_table(assets, shown, shown.assign(Shares=[20, np.nan]))
    assert doubled == AssetTable((AssetRow("KO", shares=20, value=1200),))
    kind = Choices.declared()["asset_table"].kind
    assert kind.read(kind.write(assets)) == assets


def test_the_chart_of_gains_is_a_direct_solve_for_each_number_of_trades():
    table, current = expected.table(), {"GE": 50.0, "KO": 30.0, "XOM": 20.0}
    rows = tuple(AssetRow(name, current_weight=weight) for name, weight in current.items())
    app = open_page("orders", table, asset_table=AssetTable(rows), beta=0.0, **FUND)
    app.session_state[STEP_KEY] = TRADES
    widget(app.run().sidebar.number_input, "Max trades").set_value(2)

    def proven():
        app.session_state[STEP_KEY] = TRADES
        return {each.name: each for chart in charts(app.run()) for each in chart.data}.get("Proven")

    eventually(lambda: proven() and len(proven().x) == 8)
    assert app.session_state["choices"].max_trades == 2
    market = estimate_market(table.returns, table.names, periods_per_unit=252)
    for n, risk in zip(proven().x, proven().y, strict=True):
        held = {name: weight / 100 for name, weight in current.items()}
        limits = Constraints(True, mandate=Mandate(fully_invested=True, current=held, max_trades=n))
        assert risk == pytest.approx(solve(market, Setting(LeastRisk()), limits).volatility, 1e-5)


def test_exposures_are_listed_beside_their_figures():
    rows = (AssetRow("KO", current_weight=100.0, numbers=(("score", 7.0),)),)
    app = open_page("orders", expected.table(), asset_table=AssetTable(rows), beta=0.0, **FUND)
    widget(app.sidebar.button, "By sector").click().run()
    shown = next(each.value for each in app.dataframe if "Column" in each.value)
    returns = expected.table().returns[:, expected.table().names.index("KO")]
    beta = np.polyfit(expected.table().index.returns, returns, 1)[0]
    assert shown.set_index("Column")["Now"].to_dict() == pytest.approx({"score": 7, "beta": beta})


def on_orders_with(**choices):
    return on_orders(open_page("orders", expected.table(), **choices))


def downloads(app):
    return [each for each in app.main.get("download_button") if "orders" in each.proto.label]


def test_a_short_sale_is_warned_of_and_a_button_forbids_it():
    app = on_orders_with(asset_table=HELD, risk_budget=30.0, gamma=0.0, beta=0.0)
    assert "sell short" in messages(app) and orders(app)["Held after"].min() < 0
    widget(app.button, "Forbid short sales").click()
    assert orders(on_orders(app))["Held after"].min() >= 0 and "sell short" not in messages(app)


def test_orders_can_be_purchases_only_and_in_fractions():
    app = on_orders_with(asset_table=HELD, beta=0.0, **FUND)
    assert orders(app).Shares.min() < 0
    widget(app.main.radio, "Orders may").set_value("buy")
    widget(on_orders(app).main.toggle, "Fractional").set_value(True)
    assert orders(on_orders(app)).Shares.min() > 0 and cards(app)["Cash left over"] == 0


def test_a_refused_withdrawal_has_a_button_for_the_most_that_can_be_taken():
    assets = AssetTable((AssetRow("KO", value=1000.0),))
    app = on_orders_with(asset_table=assets, add_cash=-995.0, trade_cost=100.0, beta=0.0, **FUND)
    assert orders(app) is None and "the most that can be taken is 990.00" in messages(app)
    widget(app.button, "Withdraw 990").click()
    assert orders(on_orders(app)).Order.to_dict() == {"KO": "Sell all"}


def test_the_download_waits_for_a_tick_that_holds_for_one_file(monkeypatch):
    app = on_orders_with(asset_table=HELD, beta=0.0, **FUND)
    assert downloads(app) and not app.main.checkbox and "Unexplained" not in messages(app)

    def doubtful(*given, right=settling.wealth_of):
        return replace(right(*given), unexplained=("Row 9 has 250.",))

    monkeypatch.setattr(settling, "wealth_of", doubtful)
    assert not downloads(on_orders(app)) and "Row 9 has 250." in messages(app)
    widget(app.main.checkbox, "unexplained").check()
    assert downloads(on_orders(app))
    other = replace(HELD, rows=HELD.rows[1:])
    app.session_state["choices"] = replace(app.session_state["choices"], asset_table=other)
    assert not downloads(on_orders(app)) and orders(app) is not None


def test_the_report_has_the_unexplained_and_the_warnings_above_its_orders(monkeypatch):
    shown = []
    monkeypatch.setattr(layout, "draw_headline", lambda *both: shown.append(both))
    open_page(table=expected.table(), asset_table=HELD, risk_budget=30.0, gamma=0.0, beta=0.0)
    view, portfolio = shown[-1]
    assert "Unexplained in your" not in report_without_evidence(view, portfolio)
    view = replace(view, wealth=replace(view.wealth, unexplained=("Row <9> has 250.",)))
    section = report_without_evidence(view, portfolio).partition("<h2>Orders</h2>")[2]
    above = section.partition("<table")[0]
    assert "Row &lt;9&gt; has 250." in above and "These orders sell short" in above


def test_a_reset_keeps_the_account_with_its_currency_and_the_address_has_no_amount():
    account = {"amount": 5_432_109.0, "add_cash": 8_765.0, "currency": "JPY", "unpriced": "sell"}
    account |= {"exchange_rate": (Pair("USD", 150.0),), "fractional": True}
    app = open_page("orders", expected.table(), max_assets=2, only="buy", **account)
    widget(app.sidebar.button, "Reset").click().run()
    assert app.session_state["choices"] == Choices(**account)
    assert "5432109" not in str(app.query_params) and "8765" not in str(app.query_params)


@pytest.mark.parametrize(
    "limits", [{"max_trades": 31}, {"max_trades": 100_000}, {"max_trades": 0, "min_trade": 1e4}]
)
def test_the_trades_tab_takes_any_limit_on_trades(limits):
    app = open_page("orders", expected.table(), asset_table=HELD, beta=0.0, **FUND, **limits)
    app.session_state[STEP_KEY] = TRADES
    assert not app.run().exception
