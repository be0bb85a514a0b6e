"""Driving the dashboard in Chromium, for the browser tests and the benchmarks."""

from __future__ import annotations

import shutil
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # without the package, the browser tests skip
    from playwright.sync_api import Browser, Locator, Page, Playwright

COMPILE_TIMEOUT_MS = 600_000
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


def find_chromium(playwright: Playwright) -> str | None:
    """The system's Chromium, or the one that `playwright install chromium` fetched."""
    found = map(shutil.which, ["chromium", "chromium-browser", playwright.chromium.executable_path])
    return next(filter(None, found), None)


def launch(playwright: Playwright) -> Browser:
    return playwright.chromium.launch(executable_path=find_chromium(playwright), args=QUIET)


def new_page(browser: Browser) -> Page:
    """With cookies and a cache of its own, and a laptop's screen."""
    profile = browser.new_context(viewport={"width": 1366, "height": 768})
    profile.set_default_timeout(60_000)
    return profile.new_page()


def visit(page: Page, url: str) -> None:
    page.goto(url)
    page.locator("h1").wait_for()
    settle(page)


def settle(page: Page) -> None:
    """Wait until the script has run to its end, and fail if it raised."""
    page.wait_for_timeout(400)  # widgets wait a moment before they ask for a rerun
    page.locator('[data-test-script-state="notRunning"]').wait_for(timeout=COMPILE_TIMEOUT_MS)
    page.get_by_test_id("stSkeleton").first.wait_for(state="detached")
    assert not page.get_by_test_id("stException").all_inner_texts()


def _slider(page: Page, name: str) -> Locator:
    return page.locator(f"[class*=st-key-{name}_slider]")


def slider_label(page: Page, name: str) -> str | None:
    return _slider(page, name).get_by_role("slider").get_attribute("aria-valuetext")


def grab(page: Page, name: str) -> None:
    """Press the mouse button on the thumb of a sidebar slider, such as "beta"."""
    _slider(page, name).get_by_test_id("stSliderThumbValue").locator("..").hover()
    page.mouse.down()


def track(page: Page, name: str) -> tuple[float, float, float]:
    """A slider's left end, its width and its height on the screen, in pixels."""
    box = _slider(page, name).get_by_role("group").bounding_box()
    assert box is not None
    return box["x"], box["width"], box["y"] + box["height"] / 2


def drag_to(page: Page, name: str, place: float) -> None:
    """From 0 at the slider's left end to 1 at its right."""
    start, width, height = track(page, name)
    page.mouse.move(start + place * width, height)
