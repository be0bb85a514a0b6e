"""Sliders with the mouse button held down."""

from urllib.parse import parse_qs, urlparse

import pytest

from tests.browser.driver import drag_to, grab, settle, slider_label, visit

expect = pytest.importorskip("playwright.sync_api").expect


def card(page, label):
    metric = page.get_by_test_id("stMetric").filter(has_text=label)
    return metric.get_by_test_id("stMetricValue")


def history(page):
    return page.evaluate("history.length")


def test_the_page_follows_beta_before_release_and_the_url_changes_once(page, app_url):
    visit(page, app_url)
    entries, bars = history(page), page.locator(".st-key-weights .barlayer .point")
    expect(bars).to_have_count(6, timeout=60_000)
    page.get_by_text(
        "worse than equal weights"
    ).wait_for()  # until the searches end, β's stops can change
    assert slider_label(page, "beta") == "0.2"
    grab(page, "beta")
    for place, holdings in ((0.0, 20), (1.0, 0), (0.0, 20)):
        drag_to(page, "beta", place)
        assert (slider_label(page, "beta") == "0") == (place == 0)
        expect(card(page, "Holdings")).to_have_text(str(holdings), timeout=60_000)
        expect(bars).to_have_count(holdings, timeout=60_000)
    assert "beta" not in page.url

    drag_to(page, "beta", 0.7)
    page.mouse.up()  # at once, so that the last stop is not yet reported
    released = slider_label(page, "beta")
    page.wait_for_url(f"**beta={released}")
    settle(page)
    expect(page.locator("[class*=st-key-beta-] input")).to_have_value(released)
    assert 0 < int(card(page, "Holdings").inner_text()) < 20
    assert history(page) <= entries + 1

    page.keyboard.press("ArrowRight")  # the slider has kept the focus
    page.wait_for_url(lambda url: parse_qs(urlparse(url).query)["beta"] != [released])


def test_a_drag_that_returns_to_its_start_changes_nothing(page, app_url):
    visit(page, f"{app_url}/?risk_budget=0.5&beta=0")
    grab(page, "risk_budget")
    drag_to(page, "risk_budget", 0.5)
    moved = float(slider_label(page, "risk_budget"))
    expect(card(page, "Volatility")).to_have_text(f"{moved:.1f}%", timeout=60_000)
    drag_to(page, "risk_budget", 0.0)
    page.mouse.up()
    expect(card(page, "Volatility")).to_have_text("0.50%", timeout=60_000)

    row = page.locator(".st-key-slider-row-risk_budget")
    assert row.evaluate("row => getComputedStyle(row).overflowY") == "visible"  # for end labels


# Keeps reports from the server, so that only the browser can have changed the page.
MUTE = """() => {
    const send = WebSocket.prototype.send;
    window.unmute = () => void (WebSocket.prototype.send = send);
    WebSocket.prototype.send = () => {};
}"""
MARK_ON_SCREEN = """() => {
    const plot = document.querySelector(".js-plotly-plot");
    const point = plot.querySelector(`.trace${plot._fullData.at(-1).uid} .point`);
    const {x, y} = point.getBoundingClientRect();
    return [x, y];
}"""
LARGEST_BAR = "document.querySelector('.st-key-weights .js-plotly-plot').data[0].x[0]"
VOLATILITY = "document.querySelectorAll('[data-testid=stMetricValue]')[3].textContent"


@pytest.mark.parametrize(("address", "name"), [("sparsity", "beta"), ("frontier", "risk_budget")])
def test_the_mark_follows_a_slider_without_the_server(page, app_url, address, name):
    mark = "document.querySelector('.js-plotly-plot')?.data?.at(-1).x[0]"
    at_stop = f"stop => Math.abs({mark} / stop - 1) < 1e-6"
    visit(page, f"{app_url}/{address}")
    page.get_by_text("Proven optimal at these settings").first.wait_for()
    grab(page, name)
    drag_to(page, name, 0.5)
    page.wait_for_function(at_stop, arg=float(slider_label(page, name)))
    page.wait_for_function("window.dragFrames?.given")
    settle(page)

    page.evaluate(MUTE)
    for place in (0.6, 0.7):  # the second only slides the mark
        drag_to(page, name, place)
        moved = float(slider_label(page, name))
        page.wait_for_function(at_stop, arg=moved)
    slid = page.evaluate(MARK_ON_SCREEN)

    page.evaluate("window.unmute()")
    page.mouse.up()
    page.wait_for_url(f"**{name}={moved:g}")
    clickable = "document.querySelector('.js-plotly-plot')?.data?.some(each => each.customdata)"
    page.wait_for_function(clickable)
    page.wait_for_function(at_stop, arg=moved)
    settle(page)
    assert page.evaluate(MARK_ON_SCREEN) == pytest.approx(slid, abs=1)


def test_the_browser_shows_stops_by_itself_and_puts_back_what_the_server_drew(page, app_url):
    visit(page, f"{app_url}/?risk_budget=10&beta=0.1")
    page.get_by_text("worse than equal weights").wait_for()
    grab(page, "risk_budget")
    drag_to(page, "risk_budget", 0.5)
    served = float(slider_label(page, "risk_budget"))
    expect(card(page, "Volatility")).to_have_text(f"{served:.1f}%", timeout=60_000)
    settle(page)
    served_bar = page.evaluate(LARGEST_BAR)

    page.evaluate(MUTE)
    drag_to(page, "risk_budget", 0.9)
    moved = float(slider_label(page, "risk_budget"))
    expect(card(page, "Volatility")).to_have_text(f"{moved:.1f}%", timeout=60_000)
    assert page.evaluate(LARGEST_BAR) > 1.2 * served_bar
    expect(page.get_by_test_id("stDataFrame")).to_have_css("opacity", "0.3")

    restored = f"window.dragFrames.restore(), [{LARGEST_BAR}, {VOLATILITY}]"
    assert page.evaluate(restored) == [served_bar, f"{served:.1f}%"]

    page.evaluate("window.unmute()")
    page.mouse.up()
    page.wait_for_url(lambda url: parse_qs(urlparse(url).query)["risk_budget"] == [f"{moved:g}"])
    expect(page.get_by_test_id("stDataFrame")).to_have_css("opacity", "1", timeout=60_000)
    expect(card(page, "Volatility")).to_have_text(f"{moved:.1f}%")
