"""Each step's page shows what its text says, and a user's own work outlasts the lesson."""

import re
from dataclasses import replace

import numpy as np
import pytest

from sparse_frontier.data import simulate_market
from sparse_frontier.data.reading import open_files, read_asset_table
from sparse_frontier.study.options import Choices
from sparse_frontier.ui.lesson.steps import STEPS
from tests.release.reading import _decoded, settle
from tests.ui.harness import charts, control, eventually, messages, open_page

OWN = simulate_market(5, 200, seed=2)


def press(app, name):
    app.button(key=f"lesson {name}").click().run()
    return follow(app)


def follow(app):
    """A browser stays on the page that the app switched to, but `AppTest` must be told."""
    assert not app.exception, app.exception
    return app.switch_page(f"pages/{app.title[0].value.lower()}.py")


def card(app, label):
    return next(metric.value for metric in app.metric if metric.label == label)


def prose(app):
    return " ".join(element.value for element in [*app.markdown, *app.caption])


def series(app, name, chart=0):
    return next(trace for trace in charts(app)[chart].data if trace.name == name)


def values(array):
    return np.array(_decoded(array), dtype=float)


def held_at(app, **changes):
    """The weights that the step's settings give after a move."""
    moved = open_page(**vars(replace(app.session_state["choices"], **changes)))
    if not settle(moved).dataframe:
        return {}
    return dict(moved.dataframe[0].value[["Asset", "Weight (%)"]].to_numpy())


def free_holdings(app, text):
    assert card(app, "Holdings") == "20" and "**20**" in text
    assert f"**{card(app, 'In-sample Sharpe')}**" in text
    weights = app.dataframe[0].value["Weight (%)"]
    assert (weights.abs() < 5).sum() >= 10 and weights.min() < 0 < weights.max()


def a_price(app, text):
    assert f"**{card(app, 'Holdings')}**" in text and f"**{card(app, 'In-sample Sharpe')}**" in text
    assert "98%" in text and f"{float(card(app, 'In-sample Sharpe')) / 1.57:.0%}" == "98%"
    assert app.session_state["choices"] == replace(STEPS[0].choices, beta=0.2) and "0.2%" in text


def staircase(app, text):
    sizes = set(values(series(app, "Exact threshold").y))
    assert {6, 8} <= sizes and 7 not in sizes and "no β holds seven" in text


def why_these_six(app, text):
    held = values(series(app, "Cost of dropping a holding").y)
    others = values(series(app, "Gain from adding another asset").y)
    assert held.size == 6 and held.min() > app.session_state["choices"].beta > others.max()
    name, beta = re.search(r"Cheapest to drop: (\S+), ([\d.]+)\.", prose(app)).groups()
    assert name in text and f"**{beta}**" in text
    before, after = (held_at(app, beta=float(beta) + move) for move in (-0.005, 0.005))
    assert before.keys() - after.keys() == {name.strip("*")} and len(after) == 5


def cash_is_in_the_ellipse(app):
    assert "UNH" in charts(app)[0].layout.xaxis.title.text
    outline, cash = series(app, "Ellipsoid (yours)"), series(app, "Cash")
    angles = np.arctan2(values(outline.y) - values(cash.y), values(outline.x) - values(cash.x))
    return np.ptp(np.unwrap(angles)) > 6


def distrust(app, text):
    assert not cash_is_in_the_ellipse(app)
    before = values(series(app, "Worst case").x)
    control(app, "gamma").set_value(1.0).run()
    assert 0 < values(series(app, "Worst case").x) < before
    covered, empty = map(float, re.findall(r"\*\*([\d.]+)\*\*", text))
    control(app, "gamma").set_value(covered - 0.1).run()
    assert not cash_is_in_the_ellipse(app)
    control(app, "gamma").set_value(covered).run()
    assert cash_is_in_the_ellipse(app)
    six = held_at(app, gamma=0.5)
    assert len(six) == 6 and held_at(app, gamma=empty - 0.1) == pytest.approx(six)
    assert held_at(app, gamma=empty) == {}


def the_frontier(app, text):
    upper, lower = (
        values(next(x.y for x in charts(app)[0].data if x.legendgroup == name and len(x.y) > 1))
        for name in ("Expected return", "Worst-case expected return")
    )
    assert np.nanmin(upper - lower) >= 0 and np.nanmax(upper - lower) > 5
    control(app, "risk_budget").set_value(35.0).run()
    assert "8 holdings for β" in prose(app)


def another_shape(app, text):
    def finished():
        app.session_state["frontier tab"] = "What γ does"  # which `AppTest` forgets
        return len(charts(app.run())) == 2 and "still to come" not in prose(app)

    eventually(finished)
    short, held_out = values(series(app, "GE").y), values(series(app, "Cross-validated", chart=1).y)
    assert short[0] < -15 and short[-1] == 0 and held_out[-1] > held_out[0] + 0.3
    weights = np.array([values(trace.y) for trace in charts(app)[0].data]).T
    first, last = (row[row != 0] for row in weights[[0, -1]])
    assert np.ptp(np.abs(last)) < 0.8 * np.ptp(np.abs(first))
    error = series(app, "Cross-validated", chart=1).error_y.array[0]
    assert held_out[-1] - held_out[0] < 2 * error and "may be chance" in text


def a_comparison(app, text):
    assert "none can be told from equal weights" in prose(app)
    assert app.dataframe[0].value["Cross-validated"].tolist().count("1.00") > 1
    bars = series(app, "Cross-validated, with what chance explains")
    gaps = np.abs(values(bars.x) - values(series(app, "Equal weights").x)[0])
    assert (gaps <= values(bars.error_x.array)).all()
    assert (gaps[1:] < gaps[0] / 3).sum() >= 3  # several close the gap


def explored(app, text):
    nodes = app.slider(key="tree step").value
    assert f"**{nodes}**" in text and "AMD, LLY, UNH" in prose(app).replace("\\", "")
    return nodes, app.dataframe[0].value["State"].str.contains("rule").sum()


def branch_and_bound(app, text):
    assert explored(app, text)[1] == 0 and app.slider(key="tree assets").value == 6
    assert len(app.dataframe[0].value) - 1 == 2 * app.slider(key="tree step").value
    assert f"**{len(app.dataframe[0].value) - 1}**" in text and f"all {2**6} sets" in text


def pruning_rule(app, text):
    nodes, cut = explored(app, text)
    app.toggle(key="tree pruning").set_value(False).run()
    assert cut > 3 and app.slider(key="tree step").value > 1.8 * nodes


def a_mandate(app, text):
    weights = app.dataframe[0].value["Weight (%)"]
    assert weights.min() > 0 and weights.sum() == pytest.approx(100)
    choices = app.session_state["choices"]
    assert f"{choices.min_weight:g}% to {choices.max_weight:g}%" in text
    assert choices.min_weight <= weights.min() and weights.max() <= choices.max_weight
    free = STEPS[1].choices
    changed = {name for name, value in vars(choices).items() if value != getattr(free, name)}
    assert changed == {"long_only", "fully_invested", "min_weight", "max_weight"}
    before = settle(open_page(**vars(free)))
    fitted = [card(each, "In-sample Sharpe") for each in (before, app)]
    (was, _), (now, error) = (
        card(each, "Cross-validated Sharpe").split(" ± ") for each in (before, app)
    )
    assert f"falls from {fitted[0]} to **{fitted[1]}**" in text and fitted[1] < fitted[0]
    assert f"rises from {was} to **{now}**" in text and 0 < float(now) - float(was) < float(error)
    assert "one fit of five" in text
    assert any("1 of 5 fits had none" in each.help for each in app.metric)
    assert "What your restrictions cost" in [each.value for each in app.subheader]


def held_out(app, text):
    fitted, held, equal = (
        values(series(app, name).y)
        for name in ("In-sample, mean of 5 fits", "Cross-validated", "Equal weights")
    )
    assert (np.diff(fitted) >= 0).all() and (held < 0.6 * fitted).all()
    assert held.max() < equal.min() and "may be chance" in prose(app)


def promised_and_realised(app, text):
    promised, realised = map(float, re.findall(r"\*\*([\d.]+)%\*\*", prose(app)))
    assert realised < 0.6 * promised and "all proven" in prose(app)


POINTS = [
    free_holdings,
    a_price,
    staircase,
    why_these_six,
    the_frontier,
    distrust,
    another_shape,
    branch_and_bound,
    pruning_rule,
    held_out,
    promised_and_realised,
    a_mandate,
    a_comparison,
]


@pytest.mark.slow
def test_every_step_shows_its_point_whatever_was_set_before():
    app = open_page("data", OWN, long_only=True, units="period", model="min-risk")
    for number, (step, shows_point) in enumerate(zip(STEPS, POINTS, strict=True)):
        settle(press(app, "next" if number else "start"))
        assert app.title[0].value.lower() == step.page
        assert step.text in app.info[0].value
        shows_point(app, step.text)
    assert app.button(key="lesson next").disabled


def test_own_data_settings_and_recipes_are_set_aside_and_come_back():
    app = open_page("portfolio", OWN, gamma=0.05, max_assets=2)
    next(each for each in app.button if each.label == "Keep to compare").click().run()
    kept = {key: app.session_state[key] for key in ("table", "choices")}
    press(app, "start")
    assert "brings back your own data" in prose(app)
    assert kept["choices"].recipes and not app.session_state["choices"].recipes
    press(press(app, "next"), "end")
    assert all(app.session_state[key] is value for key, value in kept.items())
    assert card(app, "Holdings") == "2" and STEPS[1].title not in messages(app)


def test_data_loaded_during_the_lesson_is_kept_too(tmp_path):
    (tmp_path / "assets.csv").write_text("Ticker,Sector\nKO,Drinks\n")
    assets, _ = read_asset_table(open_files([tmp_path / "assets.csv"])[0])
    app = press(open_page("portfolio", gamma=0.05), "start")
    app.session_state["table"], app.session_state["choices"] = OWN, Choices(asset_table=assets)
    app.run()
    assert "This data replaces" in prose(app) and STEPS[0].title not in messages(app)
    assert card(press(app, "back"), "Holdings") == "20"
    press(app, "end")
    assert app.session_state["table"] is OWN
    assert app.session_state["choices"] == Choices(gamma=0.05, asset_table=assets)
