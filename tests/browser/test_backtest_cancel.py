"""Cancelling relies on Streamlit ending a running script, which only a real server does."""

import re

from tests.browser.driver import settle, visit


def test_a_long_backtest_shows_progress_and_can_be_cancelled(page, app_url):
    visit(page, f"{app_url}/backtest")
    page.get_by_text("all proven").wait_for()
    hold = page.get_by_role("spinbutton", name="Rebalance every (days)")
    hold.fill("1")
    hold.press("Enter")
    page.get_by_role("button", name="Run the backtest").click()
    page.get_by_text(re.compile(r"^Window \d+ of \d+$")).wait_for()
    page.get_by_role("button", name="Cancel").click()
    page.get_by_text("The backtest was cancelled.").wait_for()
    settle(page)
    assert page.get_by_role("button", name="Run the backtest").is_visible()
    assert page.get_by_role("tab").count() == 0
