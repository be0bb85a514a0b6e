from sparse_frontier.ui.lesson.steps import STEPS
from tests.browser.driver import settle, visit

CROWDED_STEPS = (1, 8, 11, 12)  # with the most above their charts


def test_the_projector_shows_the_whole_chart_of_a_step(page, app_url):
    visit(page, app_url)
    page.get_by_text("Projector").click()
    settle(page)
    page.locator(".st-key-lesson-start button:visible").click()
    page.get_by_text("worse than equal weights").wait_for()  # it stands above the first chart
    for number in CROWDED_STEPS:
        title = STEPS[number - 1].title
        page.locator(".st-key-lesson-menu button:visible").click()
        page.get_by_role("menuitem", name=title).click()
        page.get_by_text(f"{title}.").wait_for()
        settle(page)
        box = page.locator(".js-plotly-plot:visible").first.bounding_box()
        assert box["y"] + box["height"] <= page.viewport_size["height"], title


def test_a_step_opens_its_page_and_tab_and_the_end_restores_the_link(page, app_url):
    visit(page, f"{app_url}/?gamma=0.05")
    page.locator(".st-key-lesson-start button:visible").click()
    page.get_by_role("button", name="Step 1 of").click()
    page.get_by_role("menuitem", name="Why these six").click()
    page.get_by_role("tab", name="Drop or add", selected=True).wait_for()
    assert "/bounds" in page.url and "gamma=0.2" in page.url
    page.locator(".st-key-lesson-end button:visible").click()
    page.wait_for_url(f"{app_url}/bounds?gamma=0.05")
