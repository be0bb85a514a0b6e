"""What a reload, Back and a long link must not lose."""

import re
from urllib.parse import parse_qsl, urlencode, urlparse

import pytest

from sparse_frontier.data.common import AssetRow, AssetTable
from sparse_frontier.study.options import Choices
from sparse_frontier.study.sharing.link import link
from tests.browser.driver import new_page, settle, visit
from tests.data.made_up import made_up_prices

NAMES = tuple(f"N{i}" for i in range(1500))


def go_to(page, title):
    page.get_by_test_id("stTopNavLink").filter(has_text=title).first.click()
    page.get_by_role("heading", name=title, exact=True).wait_for()
    settle(page)


def test_an_upload_survives_a_reload_and_reaches_no_other_browser(page, browser, app_url):
    visit(page, f"{app_url}/data")
    content = made_up_prices().to_csv().encode()
    upload = {"name": "mine.csv", "mimeType": "text/csv", "buffer": content}
    page.locator("input[type=file]").set_input_files(upload)
    page.wait_for_url("**/data?data=*")
    visit(page, page.url)
    page.get_by_text("In use: mine.csv").wait_for()
    assert page.get_by_text("Reading", exact=True).is_visible()  # the file came back too

    stranger = new_page(browser)
    stranger.context.add_cookies([{"name": "sparse_frontier_1", "value": "0" * 64, "url": app_url}])
    visit(stranger, page.url)
    stranger.get_by_text("these settings were for mine.csv").wait_for()
    assert not stranger.get_by_text("In use: mine.csv").count()
    stranger.context.close()


def test_back_takes_one_press(page, app_url):
    visit(page, f"{app_url}/data?beta=0.5")
    go_to(page, "Bounds")
    page.wait_for_url("**/bounds?beta=0.5")
    page.go_back()
    assert page.url == f"{app_url}/data?beta=0.5"


@pytest.mark.parametrize("written", ["by the app", "name by name"])
def test_a_link_with_1500_names_keeps_its_settings(page, app_url, written):
    address = f"{app_url}/data"
    packed = link(address, Choices(beta=0.5, never=NAMES))
    plain = f"{address}?{urlencode({'beta': 0.5, 'never': NAMES}, doseq=True)}"
    # The app writes 0.50 back as 0.5, which shows that it has read the link.
    page.goto((packed if written == "by the app" else plain).replace("=0.5", "=0.50"))
    page.wait_for_url(packed, timeout=20_000)


def test_controls_that_load_after_a_second_run_still_keep_the_links_settings(page, app_url):
    settings = {
        "model": "min-risk",
        "target": "12",
        "long_only": "true",
        "fully_invested": "true",
        "max_weight": "31",
        "max_assets": "7",
        "never": "GE",
        "covariance": "oas",
    }
    delayed = []
    controls = re.compile(r"/(ButtonGroup|Checkbox|Multiselect|NumberInput|Selectbox)\.")
    page.route(controls, lambda request: delayed.append(request))
    page.goto(f"{app_url}/?{urlencode(settings)}")
    slider = page.locator("[class*=st-key-gamma_slider]").get_by_role("slider")
    slider.press("ArrowRight")
    page.wait_for_url("**gamma=*")
    page.locator('[data-test-script-state="notRunning"]').wait_for()
    assert delayed
    while delayed:
        delayed.pop().continue_()
    page.unroute(controls)
    page.get_by_text("Limits", exact=True).click()
    settle(page)

    before = page.url
    slider.press("ArrowRight")
    page.wait_for_url(lambda url: url != before)
    settle(page)
    after = dict(parse_qsl(urlparse(page.url).query))
    del after["gamma"]
    assert after == settings


def test_holdings_leave_the_address_and_survive_a_reload_in_this_browser_only(
    page, browser, app_url
):
    held = AssetTable((AssetRow("KO", shares=321.0), AssetRow("cash", shares=1000.0)))
    visit(page, link(app_url, Choices(asset_table=held), with_private=True))
    page.wait_for_url("**kept=asset_table*")
    assert list(dict(parse_qsl(urlparse(page.url).query))) == ["kept"]
    assert [cookie["path"] for cookie in page.context.cookies() if "sparse" in cookie["name"]] == [
        "/"
    ]
    visit(page, page.url)
    page.get_by_text("Trades from your holdings").wait_for()

    stranger = new_page(browser)
    visit(stranger, page.url)
    stranger.get_by_text("This link comes without its asset table").wait_for()
    assert not stranger.get_by_text("Trades from your holdings").count()
    stranger.context.close()
