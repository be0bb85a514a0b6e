from tests.browser.driver import visit


def test_a_step_opens_its_page_and_tab_and_the_end_restores_the_link(page, app_url):
    visit(page, f"{app_url}/?gamma=0.05")
    page.locator(".st-key-lesson-start button:visible").click()
    page.get_by_role("button", name="Step 1 of").click()
    page.get_by_role("menuitem", name="Why these six").click()
    page.get_by_role("tab", name="Drop or add", selected=True).wait_for()
    assert "/bounds" in page.url and "gamma=0.2" in page.url
    page.locator(".st-key-lesson-end button:visible").click()
    page.wait_for_url(f"{app_url}/bounds?gamma=0.05")
