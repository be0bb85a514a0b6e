"""Holdings given to a Study as a Series or a DataFrame."""

import pandas as pd
import pytest

from sparse_frontier.api.sources import hold, hold_assets, load_assets, load_table
from tests.data.made_up import made_up_prices

WALK = made_up_prices(40, ["OAK", "ELM", "7203"])
TABLE = load_table(hold(WALK / WALK.iloc[-1] * [110, 20, 50]), {}, None)
BOTH = ["OAK", "ELM"]
BY_ACCOUNT = pd.MultiIndex.from_product([["A", "B"], ["OAK"]], names=["account", "ticker"])


@pytest.mark.parametrize(
    ("given", "shares"),
    [
        (pd.Series({"OAK": 950, "ELM": 1.125}, name="shares"), {"OAK": 950, "ELM": 1.125}),
        (pd.Series({7203: 100}, name="shares"), {"7203": 100}),
        (pd.DataFrame({"shares": [1, 2]}, BY_ACCOUNT), {"OAK": 3}),
        (pd.DataFrame({"asset": BOTH, "shares": [1, 2]}, BOTH), {"OAK": 1, "ELM": 2}),
        (pd.DataFrame({"Kx": [30, 7], "Zt": [3300, 140]}, BOTH), {"OAK": 30, "ELM": 7}),
    ],
)
def test_the_shares_are_read(given, shares):
    assets, notes = load_assets(hold_assets(given), {}, TABLE, None)
    assert (assets.column("shares"), assets.unexplained) == (shares, ())
    assert "Parquet" not in " ".join([*notes, *TABLE.detected])
