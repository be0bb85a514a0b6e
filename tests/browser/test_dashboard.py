from pathlib import Path
from urllib.parse import urlencode

import pandas as pd
from streamlit.proto.WidgetStates_pb2 import WidgetState

from benchmarks.dashboard_client import open_tab
from sparse_frontier.data import simulate_market
from tests.browser.driver import serve, settle, visit

NAMES = ["=1+1", "<b>x</b>", "$a$ *b* :smile:", "![i](www.x.invalid)", "%{y} &amp;"]


def holdings(page):
    ticks = page.locator(".st-key-weights .ytick")
    ticks.first.wait_for()
    return ticks.all_text_contents()


def wait_for_holdings(page, differing_from):
    ticks = "document.querySelectorAll('.st-key-weights .ytick').length"
    page.wait_for_function(f"() => ![0, {len(differing_from)}].includes({ticks})")
    settle(page)
    return holdings(page)


def go_to(page, title):
    page.get_by_test_id("stTopNavLink").filter(has_text=title).last.click()
    page.get_by_role("heading", name=title, level=1).wait_for()
    settle(page)


def download(page, label):
    with page.expect_download() as started:
        page.get_by_role("button", name=label).click()
    return Path(started.value.path())


def beta_box(page):
    return page.locator("[class*=st-key-beta-] input")


def test_moving_beta_changes_the_holdings(page, app_url):
    visit(page, app_url)
    before = holdings(page)
    page.get_by_text("Proven optimal").first.wait_for()

    slider = page.locator("[class*=st-key-beta_slider]").get_by_role("slider")
    slider.press("PageUp")
    assert 0 < len(wait_for_holdings(page, before)) < len(before)


def test_settings_survive_a_change_of_page_and_a_reload(page, app_url):
    visit(page, app_url)
    default = holdings(page)
    beta_box(page).fill("0.03")
    beta_box(page).press("Enter")
    chosen = wait_for_holdings(page, default)

    go_to(page, "Data")
    page.reload()
    settle(page)
    go_to(page, "Sparsity")
    assert beta_box(page).input_value() == "0.03"
    go_to(page, "Portfolio")
    assert beta_box(page).input_value() == "0.03"
    assert holdings(page) == chosen


def test_a_link_works_as_a_fresh_servers_first_request(page):
    with serve() as url:
        visit(page, f"{url}/sparsity?beta=0.5&gamma=oops")
        page.get_by_text("gamma must be a number").wait_for()
        assert beta_box(page).input_value() == "0.5"
        go_to(page, "Portfolio")


def test_odd_names_stay_text_on_the_page_and_in_the_report(page, app_url, tmp_path):
    dates = pd.bdate_range("2020-01-01", periods=300, name="Date")
    growth = 1 + pd.DataFrame(simulate_market(5, 300).returns, dates, NAMES) / 100
    (100 * growth.cumprod()).to_csv(tmp_path / "odd.csv")
    visit(page, f"{app_url}/data?beta=0")
    page.locator(".st-key-data-files input").set_input_files(tmp_path / "odd.csv")
    page.get_by_text("In use: odd.csv").wait_for()
    go_to(page, "Portfolio")
    shown = {name.removesuffix("…") for name in holdings(page)}
    assert len(shown) == 5
    assert all(any(name.startswith(start) for name in NAMES) for start in shown)
    assert "'=1+1" in download(page, "Weights").read_text(encoding="utf-8")

    report = download(page, "Report").rename(tmp_path / "report.html")
    page.context.set_offline(True)
    page.goto(report.as_uri())
    page.locator(".barlayer .point").first.wait_for()
    assert set(NAMES) <= set(page.locator("td").all_inner_texts())


def test_a_message_shows_names_as_text(page, app_url):
    visit(page, f"{app_url}/?{urlencode({'never': NAMES}, doseq=True)}")
    message = page.get_by_test_id("stAlert").first
    assert all(name in message.inner_text().replace("\u2060", "") for name in NAMES)
    assert message.locator("a, img, b, em, .katex").count() == 0


def test_a_request_already_under_way_does_not_undo_a_change(app_url):
    with open_tab(app_url) as tab:
        tab.open()
        box = WidgetState(id=tab.widget("number_input", "beta").id, double_value=0.2)
        tab.move("beta_slider", "1")
        tab.rerun(box)  # sent by a browser whose box still showed the old β
        assert tab.query == "beta=1"
