"""Given means, and the warning about a short history, on the routes that show them."""

import json
from dataclasses import replace

import pytest

import cli
from sparse_frontier.data import simulate_market
from sparse_frontier.data.common import AssetRow, AssetTable
from sparse_frontier.engine import EngineError
from sparse_frontier.study.options import Choices
from sparse_frontier.study.posing.markets import build_estimator, build_market, history_warning
from tests.ui.harness import messages, open_page

TABLE = simulate_market(3, 600)
ROWS = tuple(
    AssetRow(name, expected_return=figure)
    for name, figure in {"sim3": 12.6, "SIM1": 2.52, "SIM2": 5.04, "Other": 1.0}.items()
)
GIVEN = Choices(mean="given", asset_table=AssetTable(ROWS))


def key_of(choices, per="year"):
    return build_estimator(TABLE, choices, per)


def market_of(choices, per):
    return build_market(TABLE, key_of(choices, per))


def test_given_means_are_per_year_whatever_the_unit():
    assert market_of(GIVEN, "year").mean == pytest.approx([2.52, 5.04, 12.6])
    assert market_of(GIVEN, "period").mean == pytest.approx([0.01, 0.02, 0.05])


@pytest.mark.parametrize(("rows", "cause"), [((), "has none"), (ROWS[1:], "none for SIM3")])
def test_every_asset_needs_an_expected_return(rows, cause):
    with pytest.raises(EngineError, match=cause):
        market_of(replace(GIVEN, asset_table=AssetTable(rows)), "year")


def test_the_key_sees_only_the_expected_returns_in_use():
    other = (replace(ROWS[0], expected_return=1.0), *ROWS[1:])
    capped = AssetTable(tuple(replace(row, max_weight=5.0) for row in ROWS))
    assert key_of(replace(GIVEN, asset_table=capped)) == key_of(GIVEN)
    assert key_of(replace(GIVEN, asset_table=AssetTable(other))) != key_of(GIVEN)
    assert key_of(replace(GIVEN, mean="sample")) == key_of(Choices())


def test_given_means_reach_solve_and_are_refused_by_the_backtest(tmp_path, capsys):
    (tmp_path / "assets.csv").write_text("asset,expected return\nKO,0\nPG,8\n")
    flags = ["sample", "--assets", "KO,PG", "--risk-budget", "10", "--long-only", "--json"]
    flags += ["--mean", "given", "--asset-table", str(tmp_path / "assets.csv")]
    assert cli.main(["solve", *flags]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert answer["weights"] == {"PG": pytest.approx(answer["expected_return"] / 8)}
    assert cli.main(["backtest", *flags]) == 2
    assert "cannot be backtested" in capsys.readouterr().err


def test_given_means_reach_the_pages():
    choices = {"mean": "given", "asset_table": GIVEN.asset_table}
    assert "cannot be backtested" in messages(open_page("backtest", TABLE, **choices))
    assert "has none" in messages(open_page("portfolio", TABLE, mean="given"))


@pytest.mark.parametrize(
    ("rows", "per_year", "warned"),
    [(34, 1638, True), (200, 252, True), (250, 252, False), (20, 4, True), (99, None, True)],
)
def test_a_short_history_is_warned_of(rows, per_year, warned):
    table = replace(simulate_market(3, rows), periods_per_year=per_year)
    assert bool(history_warning(table, "sample")) == warned


def test_the_warning_reaches_the_page_and_the_command(capsys):
    assert "history is short" in messages(open_page("portfolio", simulate_market(3, 34)))
    cli.main(["solve", "sample", "--start", "2022-11-01", "--assets", "KO,PG", "--target", "5"])
    assert "history is short" in capsys.readouterr().out
