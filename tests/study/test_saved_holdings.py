"""A scenario and a link with holdings, as release 0579361 wrote them."""

from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import pytest

from sparse_frontier.data import load_files
from sparse_frontier.data.common import AssetRow, AssetTable
from sparse_frontier.study.options import Choices
from sparse_frontier.study.sharing.link import read_link
from sparse_frontier.study.sharing.scenario import open_scenario, read_scenario, write_scenario

SAVED = Path(__file__).with_name("fixtures")
PRICES = SAVED / "close_and_adjusted.csv"
SCENARIO = SAVED / "scenario_v3_holdings.json"
ROWS = (
    AssetRow(
        "OAK",
        "Wood",
        shares=30,
        value=3300,
        max_weight=60,
        numbers=(("Score", 71),),
        labels=(("Region", "EU"),),
    ),
    AssetRow(
        "ELM",
        "Wood; Shade",
        shares=12.5,
        value=250,
        numbers=(("Score", 64),),
        labels=(("Region", "US"),),
    ),
    AssetRow("ZZZ", shares=4, value=400),
    AssetRow("cash", shares=500),
)
CHOICES = Choices(
    asset_table=AssetTable(ROWS, 4450),
    add_cash=250,
    unpriced="sell",
    currency="EUR",
    long_only=True,
)


def test_the_scenario_and_the_link_open_whole():
    assert open_scenario(SCENARIO).choices == CHOICES
    address = (SAVED / "link_v3_holdings.txt").read_text().strip()
    opened = read_link(parse_qs(urlsplit(address).query))
    assert (opened.choices, opened.problems) == (CHOICES, [])


def test_the_scenario_knows_its_data_though_shares_now_cost_the_close():
    table = load_files(PRICES)
    assert table.last_prices.tolist() == [110, 20]
    assert open_scenario(SCENARIO).data_warning(table) is None


@pytest.mark.parametrize(("old", "new"), [("110,99", "110,98"), ("110,99", "111,99")])
def test_another_last_price_is_other_data(tmp_path, old, new):
    (tmp_path / "other.csv").write_text(PRICES.read_text().replace(old, new))
    scenario = read_scenario(write_scenario(CHOICES, load_files(PRICES)).encode())
    assert "other data" in scenario.data_warning(load_files(tmp_path / "other.csv"))
