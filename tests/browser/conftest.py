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
def profile(browser):
    """Shared, so that Streamlit's scripts are fetched and compiled only once."""
    return driver.new_profile(browser)


@pytest.fixture
def page(profile):
    """A new tab of 1366 × 768, with a session of its own and no cookies."""
    yield profile.new_page()
    for tab in profile.pages:
        tab.close()
    profile.clear_cookies()
    profile.set_offline(False)
