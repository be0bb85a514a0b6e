"""A click on a chart changes the controls, and the portfolio follows."""

from urllib.parse import parse_qs, urlparse

import pytest

from tests.browser.driver import settle, visit

# The place on screen of a clickable point, as far along its trace as `share`, and what it carries.
LOCATE = """(chart, [share, symbol]) => {
    const trace = chart._fullData.find(x => x.customdata && (!symbol || x.marker.symbol == symbol));
    const i = Math.floor(share * (trace.customdata.length - 1));
    const {xaxis, yaxis} = chart._fullLayout, box = chart.getBoundingClientRect();
    return {
        x: box.left + xaxis._offset + xaxis.d2p(trace.x[i]),
        y: box.top + yaxis._offset + yaxis.d2p(trace.y[i]),
        values: Array.from(trace.customdata[i]),
        hover: trace.hovertext[i],
    };
}"""


def open_tab(page, url, label):
    visit(page, url)
    page.get_by_role("tab", name=label).click()
    settle(page)


def click_point(page, share, symbol=None):
    chart = page.locator(".js-plotly-plot:visible").first
    chart.locator(".scatterlayer .point").first.wait_for(state="attached")
    point, before = chart.evaluate(LOCATE, [share, symbol]), page.url
    page.mouse.move(point["x"], point["y"])
    chart.locator(".hovertext").wait_for()
    page.mouse.click(point["x"], point["y"])
    page.wait_for_url(lambda url: url != before)
    settle(page)
    return point


def chosen(page, name):
    return float(parse_qs(urlparse(page.url).query)[name][0])


def assert_holds_what_the_hover_said(page, point):
    size = point["hover"].removeprefix("<b>").split()[0]
    page.get_by_test_id("stSidebar").get_by_text(f"{size} holding").first.wait_for()


def test_clicking_steps_sets_beta_each_time(page, app_url):
    visit(page, f"{app_url}/sparsity")
    for share in (0.15, 0.5):
        point = click_point(page, share)
        assert chosen(page, "beta") == point["values"][0]
        assert_holds_what_the_hover_said(page, point)


def test_clicking_the_frontier_sets_the_risk_budget(page, app_url):
    visit(page, f"{app_url}/frontier")
    point = click_point(page, 0.85)
    assert chosen(page, "risk_budget") == point["values"][0]
    assert_holds_what_the_hover_said(page, point)


def test_clicking_the_frontier_per_day_sets_a_total_yearly_target(page, app_url):
    visit(page, f"{app_url}/frontier?model=min-risk&units=period&risk_free=2")
    point = click_point(page, 0.9)
    assert chosen(page, "target") == pytest.approx(2 + 252 * point["values"][0])
    assert_holds_what_the_hover_said(page, point)


def test_clicking_the_star_chooses_max_sharpe(page, app_url):
    visit(page, f"{app_url}/frontier?long_only=true&fully_invested=true&max_assets=4&beta=0")
    page.locator(".legendtext", has_text="Sharpe").wait_for()
    settle(page)
    click_point(page, 0, "star")
    assert "max_sharpe=true" in page.url


def test_clicking_a_family_also_sets_its_parameter(page, app_url):
    visit(page, f"{app_url}/frontier")
    page.get_by_text("Vary γ").click()
    page.get_by_text("tilts the frontier down").wait_for()
    settle(page)
    point = click_point(page, 0.9)
    assert [chosen(page, "risk_budget"), chosen(page, "gamma")] == point["values"]


def test_clicking_the_map_sets_beta_and_gamma(page, app_url):
    open_tab(page, f"{app_url}/sparsity", "β and γ together")
    point = click_point(page, 0.4)
    assert [chosen(page, "beta"), chosen(page, "gamma")] == point["values"]
    assert_holds_what_the_hover_said(page, point)


@pytest.mark.parametrize("label", ["Best by size", "Who is held"])
def test_clicking_a_size_holds_that_many(page, app_url, label):
    open_tab(page, f"{app_url}/sparsity", label)
    point = click_point(page, 0.5)
    assert [chosen(page, "max_assets"), chosen(page, "beta")] == [*point["values"], 0]
