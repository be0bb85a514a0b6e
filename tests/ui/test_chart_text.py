"""Charts stay legible: on a projector, in a crowded tree, beside a pin and when zoomed in."""

from itertools import combinations

import numpy as np
import pytest

from sparse_frontier.charts.portfolio import MOST_NAMES, weights_figure
from sparse_frontier.charts.sizes import no_taller_than, with_large_text
from sparse_frontier.charts.theme import figure
from sparse_frontier.charts.tree import PLOT_PIXELS, tree_figure
from sparse_frontier.charts.uncertainty import ellipse_figure
from sparse_frontier.data import load_sample
from sparse_frontier.engine import MaxReturn, Setting, estimate_market, solve
from sparse_frontier.engine.paper import paper_search, strongest_assets
from sparse_frontier.engine.problem import UNCONSTRAINED
from sparse_frontier.study.options import Choices
from sparse_frontier.study.posing.frontiers import volatility_range
from sparse_frontier.study.units import Units
from tests.ui.harness import charts, open_page


@pytest.fixture(scope="module")
def market():
    table = load_sample()
    return estimate_market(table.returns, table.names, periods_per_unit=252)


def unpruned_tree(market, n_assets):
    small = strongest_assets(market, UNCONSTRAINED, n_assets)
    result = paper_search(small, Setting(MaxReturn(15, 0.2), 1.2), pruning=False, trace=True)
    return tree_figure(result.trace, result.nodes, small.names)


def label_boxes(chart):
    """Left, right, bottom and top in pixels, as Plotly sets text around a marker."""
    trace, layout = chart.data[-1], chart.layout
    across = PLOT_PIXELS[0] / np.ptp(layout.xaxis.range)
    down = PLOT_PIXELS[1] / np.ptp(layout.yaxis.range)
    size, radius = trace.textfont.size, trace.marker.size / 2
    for x, y, text, position in zip(trace.x, trace.y, trace.text, trace.textposition, strict=True):
        level, hand = position.split()
        half = 0.3 * size * len(text)
        x = x * across + {"left": -1, "center": 0, "right": 1}[hand] * (half + radius)
        y = -y * down + {"bottom": -1, "middle": 0, "top": 1}[level] * (size / 2 + radius)
        yield x - half, x + half, y - size / 2, y + size / 2


@pytest.mark.parametrize("n_assets", [6, 10])
@pytest.mark.parametrize("large", [False, True])
def test_no_two_labels_of_an_unpruned_tree_overprint(market, n_assets, large):
    chart = unpruned_tree(market, n_assets)
    boxes = list(label_boxes(with_large_text(chart) if large else chart))
    assert len(boxes) > 10
    for a, b in combinations(boxes, 2):
        assert a[1] <= b[0] or b[1] <= a[0] or a[3] <= b[2] or b[3] <= a[2]


@pytest.mark.parametrize("n_assets", [6, 10])
def test_a_node_shows_the_number_that_its_hover_gives(market, n_assets):
    traces = unpruned_tree(market, n_assets).data
    nodes = {
        (x, y): hover.split("</b>")[0].removeprefix("<b>Node ")
        for trace in traces
        if trace.hovertext
        for x, y, hover in zip(trace.x, trace.y, trace.hovertext, strict=True)
    }
    numbered = next(trace for trace in traces if trace.text)
    places = list(zip(numbered.x, numbered.y, strict=True))
    assert [text.split()[0] for text in numbered.text] == [nodes[place] for place in places]
    assert len(places) == len(nodes) if n_assets == 6 else len(places) > 20


def test_the_projector_enlarges_chart_text_on_every_page():
    app = open_page("frontier")
    (usual,) = charts(app)
    next(each for each in app.toggle if each.label == "Projector").set_value(True).run()
    (large,) = charts(app)
    for before, after in zip(usual.data, large.data, strict=True):
        assert not before.text or after.textfont.size > 1.4 * before.textfont.size
    for chart in (large, *charts(app.switch_page("pages/portfolio.py").run())):
        layout = chart.layout
        fonts = layout.legend.font, layout.xaxis.tickfont, layout.yaxis.title.font
        assert {font.size for font in fonts} == {18}


def test_only_a_chart_of_ordinary_height_makes_room():
    heights = [no_taller_than(figure([], height=h), 390).layout.height for h in (300, 460, 900)]
    assert heights == [300, 390, 900]


def test_a_pin_from_another_market_keeps_the_names_of_both():
    ours, theirs = ({f"{stem}{i}": 1 / (i + 2) for i in range(20)} for stem in "AB")
    chart = weights_figure(ours, theirs)
    axis, (current, pinned) = chart.layout.xaxis, chart.data
    assert len(axis.tickvals) == MOST_NAMES and f"{MOST_NAMES} of 40" in axis.title.text
    for bars, stem in ((current, "A"), (pinned, "B")):
        assert [axis.ticktext[i] for i in bars.x] == [f"{stem}{i}" for i in range(14)]


def test_the_ellipse_grows_within_axes_that_stay_still(market):
    def extent(gamma):
        chart = ellipse_figure(market, (0, 10), gamma, False, "covariance", Units("year", 252))
        across = np.concatenate([trace.x for trace in chart.data])
        return across.min(), across.max()

    assert extent(0.1) == extent(0.8)


@pytest.mark.parametrize("budget", [5, 15, 20, 30, 50])
def test_zooming_in_comes_closer_and_keeps_the_portfolio_in_view(market, budget):
    portfolio = solve(market, Setting(MaxReturn(budget, 0.2), 0.2))
    wide, close = (volatility_range(market, portfolio, close) for close in (False, True))
    assert portfolio.volatility < close < 0.9 * wide


def test_the_ellipse_keeps_its_assets_as_gamma_rises():
    app, titles = open_page("frontier"), set()
    for gamma in (0.2, 1.6):
        app.session_state["frontier tab"] = "What γ does"
        app.session_state["choices"] = Choices(gamma=gamma)
        titles.add(charts(app.run())[0].layout.xaxis.title.text)
    assert len(titles) == 1


def test_the_card_and_the_sidebar_both_count_a_pin_at_zero():
    app = open_page(long_only=True, always=("GE",), max_assets=3)
    assert (app.metric[0].value, app.metric[0].proto.delta_description) == ("2", "plus 1 at 0%")
    assert any(caption.value.startswith("3 holdings") for caption in app.sidebar.caption)
    assert not any("add nothing" in caption.value for caption in app.caption)
