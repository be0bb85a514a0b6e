"""The Frontier, Sparsity and Bounds pages, tab by tab."""

import base64
import re

import numpy as np
import pytest

from sparse_frontier.data import ReturnsTable, load_sample, simulate_market
from sparse_frontier.engine import MaxReturn, MinRisk, Setting, estimate_market, solve
from sparse_frontier.engine.market.max_sharpe import tangency
from sparse_frontier.ui.background import searches
from sparse_frontier.ui.pages.frontier import risk_and_return as frontier_page
from sparse_frontier.ui.pages.frontier.drawing import distinct_members
from tests.ui.harness import charts, messages, open_page

PAGES = ("frontier", "sparsity", "bounds")
SMALL = simulate_market(8, 1500, seed=1)
ONE = ReturnsTable(
    ("Solo",), np.random.default_rng(0).normal(0.1, 1, (500, 1)), periods_per_year=252
)
PINS = {"long_only": True, "always": ("GE", "KO"), "never": ("UNH",)}


def show(app, page, label):
    app.session_state[f"{page} tab"] = label
    app.run()
    assert not app.exception, app.exception
    return app


def open_tab(page, label, table=None, **choices):
    return show(open_page(page, table, **choices), page, label)


def every_tab(page, table=None, **choices):
    app = open_page(page, table, **choices)
    for index, label in enumerate([tab.label for tab in app.tabs]):
        yield label, show(app, page, label) if index else app
        for switch in app.tabs[index].get("button_group"):
            for position in switch.options[1:]:
                app.session_state[switch.key] = position
                yield position, show(app, page, label)
    if page == "bounds":  # the warm start rests on them
        yield "Warm start", open_tab("search", "Warm start", table, **choices)


def words(app):
    shown = [*app.main.markdown, *app.main.caption]
    text = " ".join(element.value for element in shown)
    return messages(app) + " " + text.replace("\\", "").replace("\u2060", "")


def values(array):
    if isinstance(array, dict):  # Plotly's packed form
        return np.frombuffer(base64.b64decode(array["bdata"]), array["dtype"])
    return np.array(array, dtype=float)


def trace(app, name, chart=0):
    return next(each for each in charts(app)[chart].data if each.name == name)


@pytest.mark.parametrize("page", PAGES)
@pytest.mark.parametrize(("model", "units"), [("max-return", "year"), ("min-risk", "period")])
def test_every_tab_draws_in_the_units_on_screen(page, model, units):
    other = "a day" if units == "year" else "a year"
    for label, app in every_tab(page, model=model, units=units):
        assert charts(app) or app.dataframe, label
        assert not app.info, label
        for chart in charts(app):
            titles = [chart.layout.xaxis.title.text, chart.layout.yaxis.title.text]
            assert any(titles)
            assert other not in " ".join(filter(None, titles))


@pytest.mark.parametrize("page", PAGES)
@pytest.mark.parametrize(
    ("table", "choices"),
    [
        pytest.param(None, {"beta": 1e3, "units": "period"}, id="all cash by beta"),
        pytest.param(None, {"gamma": 9.0}, id="all cash by gamma"),
        pytest.param(None, {"model": "min-risk", "gamma": 9.0}, id="infeasible gamma"),
        pytest.param(None, {"gamma": 9.0, "screen": True}, id="nothing passes the screen"),
        pytest.param(None, {"gamma": 0.0, "beta": 0.0}, id="classical"),
        pytest.param(None, {"long_only": True, "risk_free": 90.0}, id="nothing beats cash"),
        pytest.param(None, PINS, id="long only with pins"),
        pytest.param(None, {**PINS, "model": "min-risk", "min_assets": 4}, id="pins and a least"),
        pytest.param(None, {**PINS, "max_assets": 1}, id="more pins than places"),
        pytest.param(ONE, {}, id="one asset"),
        pytest.param(ONE, {"model": "min-risk"}, id="one asset, least risk"),
    ],
)
@pytest.mark.slow
def test_every_tab_draws_or_says_why_not(page, table, choices):
    for label, app in every_tab(page, table, **choices):
        assert charts(app) or app.dataframe or app.info or "No asset is left" in words(app), label
        assert not re.search(r"\b(nan|inf|None)\b", words(app)), label


@pytest.mark.parametrize("model", ["max-return", "min-risk"])
def test_an_unproven_large_market_is_never_called_optimal(model, monkeypatch):
    monkeypatch.setattr(searches, "BUDGET_SECONDS", 0.0)
    table, said = simulate_market(419, 1200, seed=3), {}
    for page in PAGES:
        for label, app in every_tab(page, table, model=model):
            legend = [each.name or "" for chart in charts(app) for each in chart.data]
            said[label] = " ".join([words(app), *legend]).lower()
            if label == "Holdings by β":
                assert "not yet" in set(app.dataframe[0].value["Range proven"])
            if label == "Certificate":
                assert app.metric[2].value != "0%"
    for label in ("Risk and return", "Vary γ", "Holdings by β", "Best by size"):
        assert "not proven" in said[label]
    for label in ("Who is held", "β and γ together", "Weight bounds", "Certificate", "Warm start"):
        assert re.search("best (portfolios? )?found", said[label]), label


@pytest.mark.parametrize(
    ("choices", "model"),
    [
        ({"risk_budget": 12.0}, MaxReturn(12.0, 0.1)),
        ({"model": "min-risk", "target": 12.0}, MinRisk(10.0, 0.1)),
    ],
)
def test_the_marks_are_those_of_a_direct_solve(choices, model):
    table = load_sample()
    market = estimate_market(table.returns, table.names, risk_free=2.0, periods_per_unit=252)
    best = solve(market, Setting(model, 0.5))
    choices = {**choices, "risk_free": 2.0, "gamma": 0.1, "beta": 0.5}

    mark = trace(open_page("frontier", **choices), "Your portfolio")
    assert values(mark.x) == pytest.approx(best.volatility)
    assert values(mark.y) == pytest.approx([best.worst_case_return, best.expected_return])
    assert trace(open_page("sparsity", **choices), "Your β").y == (len(best.holdings),)
    longs = [100 * weight for weight in best.holdings.values() if weight > 0]
    assert values(trace(open_tab("bounds", "Weight bounds", **choices), "Long").y) == pytest.approx(
        longs
    )


@pytest.mark.parametrize(("over", "label"), [("Vary β", "β = "), ("Vary k", "k ≤ ")])
def test_a_family_has_a_frontier_for_each_value(over, label):
    app = open_page("frontier")
    app.session_state["frontier view"] = over
    names = [each.name for each in charts(app.run())[0].data]
    assert len({name for name in names if name.startswith(label)}) >= 4


@pytest.mark.parametrize("gamma", [0.0, 0.2])
def test_the_lowest_expected_return_is_drawn_only_where_it_differs(gamma):
    names = {each.name for each in charts(open_page("frontier", gamma=gamma))[0].data}
    assert "Expected return" in names and ("Worst-case expected return" in names) == (gamma > 0)


def test_frontiers_that_coincide_share_one_line():
    members = distinct_members("max_assets", {2: "steep", 4: "flat", 8: "flat"}, course=str)
    assert members == {"k ≤ 2": (2, "steep"), "k ≤ 4 or 8": (4, "flat")}


def test_the_frontier_download_gives_total_targets(monkeypatch):
    files = {}
    monkeypatch.setattr(
        frontier_page, "download_csv", lambda _, make, name: files.update({name: make()})
    )
    app = open_page("frontier", model="min-risk", risk_free=3.0)
    app.session_state["frontier view"] = "Vary γ"
    app.run()
    for table in files["frontier.csv"], files["frontiers.csv"]:
        targets = table["Target (% a year)"].to_numpy()
        assert targets == pytest.approx(table["Worst-case return (% a year)"].to_numpy())
        assert table["Assets"].str.split(", ").str.len().tolist() == table["Holdings"].tolist()


def test_the_map_is_blank_where_pinned_holdings_have_no_optimum():
    table = load_sample()
    market = estimate_market(table.returns, table.names, periods_per_unit=252)
    pinned_alone = tangency(market, [table.names.index("KO")])[0]
    band = charts(open_tab("sparsity", "β and γ together", always=("KO",)))[0].data[0]
    (left, right), (gammas, _) = np.split(values(band.x), 2), np.split(values(band.y), 2)
    assert gammas[right[::-1] > left].max() == pytest.approx(pinned_alone)


def test_the_beta_table_runs_from_cash_to_every_asset():
    table = open_tab("sparsity", "Holdings by β", SMALL).dataframe[0].value
    assert table["Holdings"].iloc[[0, -1]].tolist() == [0, 8]
    assert table["β from"].tolist() == [*table["β below"].iloc[1:], "0"]
    assert (table["Yours"] != "").sum() == 1


@pytest.mark.parametrize(
    ("page", "label", "others"), [("bounds", "Weight bounds", 1), ("search", "Warm start", 0)]
)
def test_a_theorem_that_does_not_apply_is_not_drawn(page, label, others):
    app = open_tab(page, label, **PINS)
    assert "does not apply" in messages(app)
    assert "short sales" in messages(app)
    assert len(charts(app)) == others  # the assumptions can still be checked


def test_the_assets_that_fail_the_screen_are_named():
    assert "cannot: GE, RRC." in words(open_tab("bounds", "Weight bounds", gamma=0.2))


def test_the_warm_start_names_the_holdings_that_it_would_lose():
    app = open_tab("search", "Warm start")
    assert "none that the optimum holds" in words(app)
    first = int(re.search(r"would go at (\d+)%", words(app))[1])
    app.slider(key="warm start rate").set_value(first)
    assert "which the optimum holds" in words(show(app, "search", "Warm start"))


@pytest.mark.parametrize("page", PAGES)
def test_names_stay_text_in_every_chart(page):
    names = tuple(f"<i>{i}</i>" for i in range(SMALL.n_assets))
    table = ReturnsTable(names, SMALL.returns, periods_per_year=252)
    for label, app in every_tab(page, table):
        assert not any("<i>" in str(chart.to_dict()) for chart in charts(app)), label
