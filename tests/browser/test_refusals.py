"""A refusal ends in a portfolio after one click."""

from tests.browser.driver import settle, visit
from tests.refusals import REFUSED


def test_the_first_button_of_each_refusal_gives_a_portfolio(page, app_url):
    for query in REFUSED:
        visit(page, f"{app_url}/?{query}")
        page.locator(".st-key-remedy").get_by_role("button").first.click()
        page.get_by_text("Proven optimal at these settings").first.wait_for()
        settle(page)
        assert page.get_by_test_id("stMetric").count(), query
