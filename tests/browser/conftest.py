import os

import pytest

from tests.browser import driver


def _unavailable(reason):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def browser():
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        _unavailable("needs the playwright package")
    with sync_playwright() as playwright:
        if driver.find_chromium(playwright) is None:
            _unavailable("needs Chromium: install it, or run `playwright install chromium`")
        chromium = driver.launch(playwright)
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def app_url(browser):
    with driver.serve() as url:
        yield url


@pytest.fixture(scope="session")
def tab(browser):
    """Shared, since a new one compiles Streamlit's and Plotly's scripts again, for seconds."""
    return driver.new_page(browser)


@pytest.fixture
def page(tab):
    """A blank tab of 1366 × 768, which keeps nothing of an earlier test."""
    size = tab.viewport_size
    yield tab
    tab.mouse.up()
    tab.unroute_all(behavior="ignoreErrors")
    if tab.url.startswith("http"):
        tab.evaluate("localStorage.clear(); sessionStorage.clear()")
    tab.goto("about:blank")
    tab.set_viewport_size(size)
    tab.emulate_media(color_scheme="light")
    tab.context.clear_cookies()
    tab.context.set_offline(False)
    for other in tab.context.pages[1:]:
        other.close()
