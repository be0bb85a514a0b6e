"""Links and scenario files."""

import json
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import pytest

from sparse_frontier.data import simulate_market
from sparse_frontier.study.options import Choices
from sparse_frontier.study.sharing.link import link
from sparse_frontier.study.sharing.scenario import ScenarioError, read_scenario, write_scenario
from tests.ui.harness import control, messages, open_page, read_parameters

VERSION_1 = (Path(__file__).parent / "fixtures" / "scenario_v1.json").read_bytes()
SAVED = Choices(
    model="min-risk",
    risk_budget=15.0,
    target=12.5,
    gamma=0.25,
    beta=1.5,
    max_assets=8,
    min_assets=2,
    long_only=True,
    always=("MSFT",),
    never=("UNH", "GE"),
    screen=True,
    risk_free=2.0,
    covariance="ledoit-wolf",
    units="period",
)


def damaged(**changes):
    return json.dumps({**json.loads(VERSION_1), **changes}).encode()


def test_version_1_still_reads():
    assert read_scenario(VERSION_1).choices == SAVED


@pytest.mark.parametrize(
    "choices", [SAVED, Choices(), Choices(beta=1 / 3e9, gamma=0.0, always=("a,b&c=d", "β #"))]
)
def test_choices_survive_a_link_and_a_scenario(choices):
    assert read_parameters(parse_qs(urlsplit(link("", choices)).query)) == (choices, [])
    table = simulate_market(3, 20)
    scenario = read_scenario(write_scenario(choices, table).encode())
    assert scenario.choices == choices
    assert scenario.data_warning(table) is None
    assert "other data" in scenario.data_warning(simulate_market(3, 20, seed=1))


@pytest.mark.parametrize(
    "raw",
    [
        b"",
        b"\xff\x00\xfe",
        b"[]",
        b"[" * 100_000,
        VERSION_1[:-20],
        damaged(version=99),
        damaged(settings=None),
        damaged(data=[]),
        damaged(settings={"beta": -1}),
        damaged(settings={"beta": [1, 2]}),
        damaged(settings={"gamma": float("nan")}),
        damaged(settings={"max_assets": 2.5}),
        damaged(settings={"always": ["\ud800"]}),
        damaged(settings={"always": {"a": 1}}),
        damaged(settings={"colour": "red"}),
    ],
    ids=lambda raw: f"{len(raw)} bytes",
)
def test_a_damaged_scenario_is_refused(raw):
    with pytest.raises(ScenarioError):
        read_scenario(raw)


def test_restoring_sets_the_controls_and_warns_of_other_data():
    app = open_page()
    app.sidebar.file_uploader[0].upload("damaged.json", b"{").run()
    assert "damaged" in messages(app)
    assert app.session_state["choices"] == Choices()

    app.sidebar.file_uploader[0].upload("scenario.json", VERSION_1).run()
    assert "other data: prices.csv" in messages(app)
    assert app.session_state["choices"] == SAVED
    assert control(app, "max_assets").value == 8


@pytest.mark.parametrize(
    "name", sorted({*Choices.declared(), "colour"} - {"benchmark", "hidden_recipes"})
)
def test_a_bad_parameter_gets_a_message_and_a_working_page(name):
    app = open_page(url={"gamma": "0.3", name: "nan"})
    assert ("nan" if name in ("always", "never") else name) in messages(app)
    assert app.metric
    assert control(app, "gamma").value == (0.2 if name == "gamma" else 0.3)


@pytest.mark.parametrize("model", ["max-return", "min-risk"])
@pytest.mark.parametrize(
    "url",
    [
        {"risk_budget": "1e12", "target": "1e12", "units": "period"},
        {"risk_budget": "1e-29", "target": "1e-29", "units": "period"},
        {"risk_budget": "0", "target": "-1e12"},
        {"gamma": "1e12", "beta": "1e12", "screen": "true"},
        {"gamma": "5e-324", "beta": "5e-324"},
        {"risk_free": "1e11"},
        {"risk_free": "-1e12"},
        {"min_assets": "100000"},
        {"min_assets": "5", "max_assets": "2"},
        {"always": "GE", "never": "GE"},
    ],
    ids=str,
)
def test_extreme_parameters_leave_the_controls_and_an_answer_or_a_reason(model, url):
    app = open_page(url={"model": model, **url})
    assert app.sidebar.select_slider
    assert app.metric or app.error


def test_the_url_follows_the_controls():
    app = open_page()
    control(app, "beta").set_value(0.75).run()
    control(app, "long_only").set_value(True).run()
    reloaded = open_page(url=dict(app.query_params))
    assert reloaded.session_state["choices"] == Choices(beta=0.75, long_only=True)
