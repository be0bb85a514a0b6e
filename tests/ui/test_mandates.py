"""Mandates on the pages: presets, limits, the asset table, orders, links and the report."""

import json
import re
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import pytest

from sparse_frontier.data import load_sample, simulate_market
from sparse_frontier.data.common import AssetRow, AssetTable
from sparse_frontier.data.reading import File, read_asset_table
from sparse_frontier.study.options import Choices, GroupLimit
from sparse_frontier.study.posing.presets import PRESETS, preset_of, with_preset
from sparse_frontier.study.sharing.link import link
from sparse_frontier.study.sharing.scenario import ScenarioError, read_scenario, write_scenario
from sparse_frontier.study.tables.assets import assets_frame, assets_of
from sparse_frontier.ui.components.csv_export import csv_bytes
from sparse_frontier.ui.pages.portfolio import layout
from tests.release.reading import run_with, settle, views_of
from tests.ui.harness import (
    charts,
    control,
    eventually,
    messages,
    open_page,
    read_parameters,
    report_without_evidence,
)

READY = [name for name in PRESETS if name not in ("none", "custom")]
FUND = {"long_only": True, "fully_invested": True, "min_weight": 2.0, "max_weight": 20.0}
ASSETS = AssetTable(
    (
        AssetRow("KO", "Drinks; Old", min_weight=3.0, current_weight=60.0),
        AssetRow("GE", "Old", max_weight=12.5, current_weight=40.0, expected_return=4.0),
    )
)
EVERYTHING = Choices(
    **FUND,
    model="min-risk",
    least_risk=True,
    min_cash=-5.0,
    max_cash=10.0,
    max_gross=130.0,
    max_group=40.0,
    group=(GroupLimit("Old", None, 30.0), GroupLimit("a=b:c", 1.5, None)),
    max_turnover=80.0,
    trade_cost=30.0,
    benchmark="SP500",
    asset_table=ASSETS,
)
VERSION_2 = Path(__file__).parent / "fixtures" / "scenario_v2.json"


def weights(app):
    table = app.dataframe[0].value
    return dict(zip(table["Asset"], table["Weight (%)"], strict=True))


def test_every_limit_survives_a_link_and_a_scenario():
    address = link("", EVERYTHING, with_private=True)
    assert read_parameters(parse_qs(urlsplit(address).query)) == (EVERYTHING, [])
    saved = write_scenario(EVERYTHING, simulate_market(3, 20)).encode()
    assert (
        read_scenario(saved).choices == read_scenario(VERSION_2.read_bytes()).choices == EVERYTHING
    )


@pytest.mark.parametrize(
    "rows",
    [
        5,
        "A",
        {},
        [[]],
        [{"asset": 1}],
        [{"asset": "A", "shares": "9"}],
        [{"colour": "red"}],
        [{"asset": "A"}] * 2,
    ],
    ids=str,
)
def test_a_scenario_with_a_damaged_asset_table_is_refused(rows):
    content = json.loads(VERSION_2.read_text()) | {"settings": {"asset_table": rows}}
    with pytest.raises(ScenarioError, match="asset_table must be"):
        read_scenario(json.dumps(content).encode())


@pytest.mark.parametrize("preset", READY)
@pytest.mark.parametrize(
    ("n_assets", "given"),
    [(2, {}), (4, {"model": "min-risk"}), (12, {"max_assets": 3, "risk_budget": 0.5})],
)
def test_a_preset_is_feasible_on_the_market_in_use(preset, n_assets, given):
    table = simulate_market(n_assets, 1500, seed=3)
    app = open_page(table=table, **given)
    control(app, "preset").set_value(preset).run()
    if preset == "tracking":
        app.selectbox(key="benchmark asked for").select_index(0).run()
    assert not app.exception and not app.error and app.metric
    assert preset_of(app.session_state["choices"], table) == control(app, "preset").value == preset


def test_changing_a_limit_reaches_the_weights_and_none_returns_to_the_papers_model():
    app = open_page()
    before = weights(app)
    control(app, "preset").set_value("long-only").run()
    control(app, "max_weight").set_value(12.0).run()
    assert control(app, "preset").value == "custom"
    assert max(weights(app).values()) == pytest.approx(12) and sum(
        weights(app).values()
    ) == pytest.approx(100)
    costs = settle(app).table[0].value
    assert costs[costs["Restriction"].str.contains("most 12")]["Binds"].tolist() == ["yes"]
    limits = {trace.name: set(trace.x) for trace in charts(app)[0].data}
    assert (limits["Min allowed"], limits["Max allowed"]) == ({2}, {12})
    control(app, "preset").set_value("none").run()
    assert weights(app) == before


def test_no_mandate_sets_the_asset_tables_limits_aside_and_keeps_the_table():
    cleared = with_preset(Choices(asset_table=ASSETS), "none", load_sample())
    assert cleared.asset_table == ASSETS and preset_of(cleared, load_sample()) == "none"
    assert with_preset(cleared, "custom", load_sample()).asset_limits


def test_an_impossible_mandate_is_explained_and_the_controls_stay():
    app = open_page(**FUND, max_assets=4)
    assert "4 holdings of at most 20% cannot be fully invested" in messages(app)
    assert control(app, "max_weight").value == 20


@pytest.mark.parametrize("page", ["frontier", "sparsity", "bounds"])
@pytest.mark.parametrize(
    "choices",
    [
        FUND | {"max_weight": 40.0},
        {"benchmark": "SP500", "risk_budget": 12.0, "units": "period"},
        {"uncertainty": "diagonal", "model": "min-risk"},
    ],
    ids=["fund", "tracking", "diagonal"],
)
@pytest.mark.slow
def test_every_tab_that_is_shown_applies_and_a_line_names_the_others(page, choices):
    app = open_page(page, table=load_sample(assets=["AAPL", "GE", "JPM", "KO", "XOM"]), **choices)
    for tab, state in views_of(app, page):
        eventually(lambda state=state: charts(app) or charts(run_with(app, state)))
        assert "does not apply" not in messages(app), tab
        titles = " ".join(str(chart.layout) for chart in charts(app))
        assert "benchmark" not in choices or "Volatility" not in titles, tab
    if page != "frontier":
        assert any("Not shown" in each.value for each in app.caption)
        n_tabs = len(app.tabs)
        next(button for button in app.button if "paper's model" in button.label).click().run()
        assert control(app, "preset").value == "none" and len(app.tabs) > n_tabs


def test_the_editor_and_its_download_give_back_the_same_table():
    frame = assets_frame(ASSETS, ("KO", "PG"))
    assert frame["Asset"].tolist() == ["KO", "PG", "cash", "GE"]
    assert assets_of(frame) == ASSETS
    again = read_asset_table(File("assets.csv", csv_bytes(frame)))[0]
    assert set(ASSETS.rows) <= set(again.rows)


def test_the_report_has_the_limits_sectors_and_trades(monkeypatch):
    shown = []
    monkeypatch.setattr(layout, "draw_headline", lambda *both: shown.append(both))
    open_page(**FUND, max_turnover=170.0, max_assets=6, asset_table=ASSETS)
    report = report_without_evidence(*shown[-1])
    for words in (
        "Turnover of at most 170%",
        "Max turnover",
        "Exposure by sector",
        "Trades from",
        "points were solved",
    ):
        assert words in report


def test_a_sector_limit_without_sectors_leads_to_the_asset_table():
    app = open_page(table=simulate_market(6, 300), max_group=30.0)
    assert "sector" in messages(app) and "--" not in messages(app)
    next(each for each in app.main.button if "asset table" in each.label).click().run()
    assert any(button.label == "Look up sectors" for button in app.button)


def test_a_risk_budget_that_follows_the_mandate_is_said_to_move():
    def said(**choices):
        app = open_page(long_only=True, fully_invested=True, max_group=15.0, **choices)
        text = " ".join(each.value for each in app.main.caption).replace("\\", "")
        return re.search(r"moved from 15 to ([\d.]+)", text), control(app, "risk_budget").value

    moved, budget = said()
    assert float(moved[1]) == budget > 15
    assert said(risk_budget=30.0) == (None, 30)


def test_a_preset_names_the_users_own_settings_that_it_replaces():
    app = open_page()
    control(app, "preset").set_value("130/30").run()
    control(app, "preset").set_value("long-only").run()
    assert "replaced" not in messages(app)
    control(app, "max_gross").set_value(120.0).run()
    control(app, "preset").set_value("neutral").run()
    assert "Max gross exposure: 120% → 200%" in messages(app)
