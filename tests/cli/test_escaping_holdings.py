"""A holding that escapes a limit is a warning of the command, of `Study` and of the report."""

import pytest

import cli
from sparse_frontier import Study
from sparse_frontier.ui.pages.portfolio import layout
from tests.ui.harness import open_page, report_without_evidence

WARNING = "Held with no sector, and so outside every sector limit: RRC"


def test_the_command_warns_first(capsys):
    line = "solve sample --long-only --fully-invested --max-group 10 --risk-budget 25"
    assert cli.main(line.split()) == 0
    printed = capsys.readouterr()
    assert f"Warning: {WARNING}" in printed.out + printed.err


@pytest.mark.parametrize("method", ["path", "frontier", "backtest", "compare"])
def test_each_method_warns_only_if_the_asset_is_held(method):
    study = Study(
        "sample", assets="KO,PG,RRC,XOM", start="2021-06-01", hold=126, resamples=0, max_group=60
    ).replace(risk_budget=30, long_only=True, time_limit=5)
    with pytest.warns(UserWarning, match=WARNING):
        getattr(study, method)(always="RRC", min_weight=5)
    if method == "path":
        assert not study.path(never="RRC").warnings


def test_the_report_warns(monkeypatch):
    shown = []
    monkeypatch.setattr(layout, "draw_headline", lambda *both: shown.append(both))
    open_page(long_only=True, fully_invested=True, max_group=10.0, risk_budget=25.0)
    assert f'<p class="alert">{WARNING}' in report_without_evidence(*shown[-1])
