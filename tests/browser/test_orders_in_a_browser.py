"""From a broker's file with cash to orders."""

import pandas as pd

from sparse_frontier.data import load_sample
from tests.browser.driver import settle, visit

POSITIONS = b"""Account,Symbol,Description,Quantity,Last Price,Current Value
Joint,GE,GENERAL ELECTRIC,300,$63.88,"$19,164.00"
Joint,CORE**,HELD IN MONEY MARKET,,,"$12,345.00"
"""


def test_a_brokers_file_with_cash_leads_to_orders_that_the_cash_pays_for(page, app_url):
    visit(page, f"{app_url}/orders?long_only=true&fully_invested=true&never=GE&trade_cost=10")
    upload = {"name": "positions.csv", "mimeType": "text/csv", "buffer": POSITIONS}
    page.get_by_test_id("stMain").locator("input[type=file]").set_input_files(upload)
    page.get_by_test_id("stMetric").filter(has_text="12,345").wait_for()
    page.get_by_label("Add money").fill("4321")
    page.keyboard.press("Enter")
    page.wait_for_url("**add_cash*")
    assert "add_cash=" not in page.url

    page.get_by_test_id("stTopNavLink").filter(has_text="Portfolio").first.click()
    page.get_by_role("button", name="Order list").click()
    page.get_by_text("Cash left over").wait_for()
    settle(page)
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the orders").click()
    orders = pd.read_csv(download.value.path())
    assert orders.iloc[0][["Asset", "Order", "Shares"]].tolist() == ["GE", "Sell", -300]
    values = orders["Value (USD)"]
    left = 12_345 + 4321 - values.sum() - 0.001 * values.abs().sum()
    assert 0 <= left < load_sample().last_prices.max()
