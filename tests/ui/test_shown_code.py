"""The command and the Python under “Save and share” give the page's portfolio."""

import contextlib
import datetime as dt
import io
import json
import shlex
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest

import cli
from sparse_frontier.commands.main import build_parser
from sparse_frontier.data import load_sample, simulate_market
from sparse_frontier.data.cleaning import clean
from sparse_frontier.data.common import AssetRow, AssetTable, Cleaning, Reading
from sparse_frontier.data.reading import File, read_files
from sparse_frontier.data.sources import sample_panel
from sparse_frontier.study.options import Choices, GroupLimit, StatedView
from sparse_frontier.study.sharing.code import code_for
from sparse_frontier.study.sharing.scenario import write_scenario
from sparse_frontier.ui.components.csv_export import csv_bytes
from sparse_frontier.ui.pages.portfolio import layout
from sparse_frontier.ui.sidebar import code, sharing
from sparse_frontier.ui.state.loading import Request, sample_request
from tests.ui.harness import open_page

ODD = {"KO": "-K O'; $(x)", "PG": 'P,"G"'}
RECENT = sample_panel().values.loc["2020":, ["AAPL", "KO", "PG", "XOM", "LLY"]]
FUND = {"long_only": True, "fully_invested": True, "max_weight": 40.0}


def uploaded():
    file = File("-my prices.csv", RECENT.rename(columns=ODD).to_csv().encode())
    Path(file.name).write_bytes(file.content)
    reading, cleaning = Reading(kind="prices"), Cleaning(resample="weekly", drop=("XOM",))
    panel = read_files([file], reading)
    return Request(partial(read_files, [file]), panel, reading, cleaning, file_names=(file.name,))


def downloaded():
    return Request(panel=replace(sample_panel(), values=RECENT, index=None))


def sample(**cleaning):
    return lambda: sample_request().changed(**cleaning)


CASES = {
    "the first screen": (sample(), {}),
    "automatic figures under a mandate": (sample(assets=tuple(RECENT)), FUND),
    "all of the sample, per day": (
        sample(start=None, assets=("KO", "GE", "HD")),
        {"model": "min-risk", "units": "period", "risk_free": -1.0, "never": ("NOPE",)},
    ),
    "views and a shape": (
        sample(end=dt.date(2015, 1, 1)),
        {"uncertainty": "box", "mean": "implied", "view": (StatedView("-KO + GE", 3.0),)},
    ),
    "odd names": (uploaded, {"always": tuple(ODD.values()), "max_assets": 3, "window": 50}),
    "holdings": (
        sample(assets=tuple(RECENT)),
        {
            **FUND,
            "max_turnover": 150.0,
            "asset_table": AssetTable((AssetRow("KO", shares=8642.0),)),
        },
    ),
    "a download": (downloaded, {**FUND, "group": (GroupLimit("Energy", 25.0, None),)}),
    "a simulation": (Request, {"risk_budget": 12.0}),
}


@pytest.mark.parametrize(("source", "choices"), CASES.values(), ids=CASES)
def test_both_reproduce_the_page(source, choices, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    request = source()
    table = clean(request.panel, request.cleaning) if request.panel else simulate_market(5, 600)
    shown = []

    def download_csv(label, frame, name):
        (tmp_path / name).write_bytes(csv_bytes(frame()))

    def draw_code(choices, table):
        (tmp_path / "scenario.json").write_text(write_scenario(choices, table), "utf-8")
        code.draw_code(choices, table)

    monkeypatch.setattr(code, "request_in_use", lambda: request)
    monkeypatch.setattr(code, "download_csv", download_csv)
    monkeypatch.setattr(sharing, "draw_code", draw_code)
    monkeypatch.setattr(layout, "draw_headline", lambda _, portfolio: shown.append(portfolio))
    app = open_page(table=table, **choices)
    while not shown[-1].proven:
        app.run()
    command, python = (each.value for each in app.sidebar.code[1:])
    assert shown[-1].holdings and "8642" not in command + python

    assert cli.main([*shlex.split(command)[2:], "--json"]) == 0
    expected = pytest.approx(shown[-1].holdings, abs=1e-5)
    assert json.loads(capsys.readouterr().out)["weights"] == expected
    names = {}
    with contextlib.redirect_stdout(io.StringIO()):
        exec(python, names)
    assert names["study"].solve().weights.to_dict() == expected


@pytest.mark.parametrize("method", ["solve", "frontier", "path", "compare", "backtest"])
def test_each_command_gets_only_the_flags_that_it_has(method):
    choices = Choices(risk_budget=9.0, window=300, cost=5.0, betas=(0.1, 0.2), fractional=True)
    words = shlex.split(code_for(method, choices, load_sample(), ["sample"], {}).command("x"))
    parsed = vars(build_parser().parse_args(words[1:]))
    assert parsed.get("window") == ("300" if method in ("compare", "backtest") else None)
    assert parsed.get("betas") == ("0.1,0.2" if method == "backtest" else None)
