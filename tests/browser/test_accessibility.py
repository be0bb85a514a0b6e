"""WCAG 2.1 AA by axe-core, and what must fit a laptop's screen or a phone's."""

import pytest

from sparse_frontier.ui.components.navigation import PAGES
from tests.browser.driver import settle, visit

RULES = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"], "resultTypes": ["violations"]}


def open_from_menu(page, name):
    page.get_by_test_id("stTopNavLink").filter(has_text=name.title()).click()
    page.get_by_role("heading", name=name.title(), exact=True).wait_for()
    settle(page)


# A theme changes only colours, and these pages have every kind of text and button.
@pytest.mark.parametrize(
    ("theme", "pages"),
    [("light", PAGES), ("dark", ["portfolio", "search", "data"])],
    ids=["light", "dark"],
)
def test_pages_meet_wcag_aa(page, app_url, theme, pages):
    axe = pytest.importorskip("axe_playwright_python.sync_playwright").Axe()
    page.emulate_media(color_scheme=theme)
    visit(page, app_url)
    found = []
    for name in pages:
        open_from_menu(page, name)
        for rule in axe.run(page, options=RULES).response["violations"]:
            found += [(name, rule["id"], node["html"][:200]) for node in rule["nodes"]]
    assert found == []


def test_the_sidebar_and_the_menu_fit_a_laptop_and_sliders_have_plain_names(page, app_url):
    visit(page, app_url)
    reset = page.get_by_test_id("stSidebar").get_by_role("button", name="Reset").bounding_box()
    assert reset["y"] + reset["height"] <= 768
    assert page.get_by_test_id("stTopNavLink").filter(visible=True).count() == len(PAGES)
    assert page.get_by_role("slider", name="Risk budget T").count() == 1
    assert page.get_by_role("slider", name="*").count() == 0


def test_the_frontier_has_most_of_a_phones_width(page, app_url):
    page.set_viewport_size({"width": 390, "height": 800})
    visit(page, f"{app_url}/frontier")
    assert page.locator(".nsewdrag").first.bounding_box()["width"] > 260


def test_escape_closes_what_a_download_was_started_from(page, app_url):
    visit(page, app_url)
    page.get_by_role("button", name="Save and share").click()
    opened = page.get_by_test_id("stPopoverBody")
    with page.expect_download():
        opened.get_by_test_id("stDownloadButton").get_by_role("button").first.click()
    page.keyboard.press("Escape")
    opened.wait_for(state="hidden")


def test_the_projector_enlarges_the_lesson_the_cards_and_the_tables(page, app_url):
    visit(page, app_url)
    page.get_by_role("button", name="Lesson").click()
    parts = [
        page.get_by_text("Free holdings."),
        page.get_by_test_id("stMetricValue").first,
        page.get_by_test_id("stDataFrame").first,
    ]
    parts[0].wait_for()
    settle(page)
    before = [part.bounding_box()["height"] for part in parts]
    page.get_by_text("Projector").click()
    settle(page)
    for part, height in zip(parts, before, strict=True):
        assert part.bounding_box()["height"] > 1.2 * height
        assert part.bounding_box()["x"] + part.bounding_box()["width"] < 1366
