import numpy as np
import pytest

from data.cleaning import clean
from data.common import Cleaning, Panel, Quote
from engine.analysis import whole_shares
from study.tables.orders import orders_table, prices_in
from tests.data.made_up import made_up_prices
from tests.ui.harness import messages, open_page

PRICES = made_up_prices(80, ["BP.L", "CPG.L", "SHEL.L"])
LAST = PRICES.iloc[-1]


def order_list(prices=PRICES, **currencies):
    stated = {f"{name}.L": code for name, code in currencies.items()}
    table = clean(Panel(prices, "prices", "test", currencies=stated), Cleaning())
    app = open_page(table=table, gamma=0.0, beta=0.0)
    app.session_state["dialog"] = "orders"
    return app.run()


def orders(app):
    assert not app.exception, app.exception
    shown = [each.value for each in app.dataframe if "Shares" in each.value]
    return shown[0].set_index("Asset") if shown else None


def test_the_table_has_whole_shares_and_the_cash_left():
    holdings, quotes = {"A": 0.5, "B": -0.2}, {"A": Quote(3000, "ZAc"), "B": Quote(3.5, "USD")}
    bought = whole_shares([0.5, -0.2], prices_in("ZAR", quotes, {"USD": 20}), 1000)
    rows = orders_table(holdings, quotes, bought, 1000, "ZAR")
    assert rows.iloc[:2, :5].to_numpy().tolist() == [
        ["A", "Buy", 17, 30.0, "ZAR"],
        ["B", "Sell short", -3, 3.5, "USD"],
    ]
    assert rows["Value (ZAR)"].tolist() == [510, -210, 700]


def test_pence_become_pounds_and_dollars_wait_for_a_rate():
    app = order_list(BP="GBp", CPG="USD", SHEL="GBp")
    assert orders(app) is None and "exchange rate" in messages(app)
    rows = orders(app.number_input("rate USD in GBP").set_value(0.8).run())
    for name, pounds in {"BP.L": LAST["BP.L"] / 100, "CPG.L": LAST["CPG.L"] * 0.8}.items():
        assert rows.Shares[name] == pytest.approx(1000 * rows["Target (%)"][name] / pounds, abs=1.1)
    assert rows.Currency[["BP.L", "CPG.L"]].tolist() == ["GBP", "USD"]


def test_a_guess_of_pence_must_be_confirmed_and_each_price_has_its_own_date():
    prices = PRICES.copy()
    prices.iloc[60:, 1] = np.nan
    app = order_list(prices)
    assert orders(app) is None
    (confirm,) = (box for box in app.checkbox if "currencies" in box.label)
    rows = orders(confirm.check().run())
    assert rows.Price["BP.L"] == LAST["BP.L"] / 100
    assert rows["Price date"][["BP.L", "CPG.L"]].tolist() == ["2023-04-21", "2023-03-24 (stale)"]
    assert "CPG.L (2023-03-24)" in messages(app)
