"""Start the app on loopback, and drive it in Chromium."""

import shutil
from contextlib import contextmanager

from benchmarks.dashboard_server import running_dashboard

COMPILE_TIMEOUT_MS = 600_000
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


@contextmanager
def serve():
    """A fresh server's address."""
    with running_dashboard() as server:
        yield server.url


def find_chromium(playwright):
    """The system's Chromium, or the one that `playwright install chromium` fetched."""
    found = map(shutil.which, ["chromium", "chromium-browser", playwright.chromium.executable_path])
    return next(filter(None, found), None)


def launch(playwright):
    return playwright.chromium.launch(executable_path=find_chromium(playwright), args=QUIET)


def new_page(browser, colour_scheme="light"):
    page = browser.new_page(viewport={"width": 1366, "height": 768}, color_scheme=colour_scheme)
    page.set_default_timeout(60_000)
    return page


def visit(page, url):
    page.goto(url)
    page.locator("h1").wait_for()
    settle(page)


def settle(page):
    """Wait until the script has run to its end, and fail if it raised."""
    page.wait_for_timeout(400)  # widgets wait a moment before they ask for a rerun
    page.locator('[data-test-script-state="notRunning"]').wait_for(timeout=COMPILE_TIMEOUT_MS)
    page.get_by_test_id("stSkeleton").first.wait_for(state="detached")
    assert not page.get_by_test_id("stException").all_inner_texts()
