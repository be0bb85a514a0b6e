"""Remedies come smallest first, and a holding that escapes a limit is named."""

from dataclasses import replace

import pytest

from sparse_frontier.data import load_sample
from sparse_frontier.data.common import AssetRow, AssetTable
from sparse_frontier.engine import InfeasibleError
from sparse_frontier.study.options import Choices, GroupLimit
from sparse_frontier.study.posing.change_size import changed_options
from sparse_frontier.study.posing.escapes import escape_warnings
from sparse_frontier.study.posing.posing import Poser, attempt_portfolio
from sparse_frontier.study.posing.remedies import offers, with_way_back

SAMPLE = load_sample()
FUND = Choices(long_only=True, fully_invested=True, risk_budget=17.0)
WEIGHTS = {"AMD": 30.0, "AAPL": 25.0, "BBY": 15.0, "RRC": 15.0, "GE": 15.0}
HELD = AssetTable(tuple(AssetRow(name, current_weight=x) for name, x in WEIGHTS.items()))


def attempt(choices):
    return attempt_portfolio(Poser().pose(SAMPLE, choices))


def offered(choices):
    with pytest.raises(InfeasibleError) as refusal:
        attempt(choices)
    return offers(refusal.value, choices, attempt)


def changes(choices):
    return [changed_options(choices, offer.choices) for offer in offered(choices)]


def test_too_few_trades_are_offered_the_fewest_that_work():
    choices = replace(FUND, asset_table=HELD, max_trades=2)
    (fewest,) = {offer.choices.max_trades for offer in offered(choices)} - {2}
    attempt(replace(choices, max_trades=fewest))
    with pytest.raises(InfeasibleError):
        attempt(replace(choices, max_trades=fewest - 1))


def test_no_wild_risk_is_offered_where_a_limit_can_give_way():
    assert changes(replace(FUND, max_group=2.0)) == [{"max_group"}, {"fully_invested"}]


def test_the_smallest_change_leads_and_dropping_a_limit_is_last():
    assert changes(replace(FUND, max_group=10.0))[0] == {"max_group"}
    nearly = changes(replace(FUND, max_group=15.5, risk_budget=10.0))
    assert nearly == [{"risk_budget"}, {"fully_invested"}]


@pytest.mark.parametrize("budget", [17.0, None])
def test_one_change_is_made_where_one_is_enough(budget):
    found = changes(replace(FUND, max_weight=20.0, max_group=10.0, risk_budget=budget))
    assert all(len(names) == 1 for names in found)
    assert ({"max_weight"} in found) == (budget is None)  # an automatic budget follows by itself


def test_what_was_just_set_can_always_be_loosened():
    choices = replace(FUND, max_assets=5, risk_budget=14.0)
    found = offered(choices)
    earlier = replace(choices, fully_invested=False)
    assert with_way_back(found, choices, earlier) == found
    earlier = replace(choices, long_only=False, max_assets=None)
    assert with_way_back(found[:1], choices, earlier)[-1].choices == earlier


ASSETS = AssetTable(
    (
        AssetRow("A", sector="Energy", numbers=(("score", 1.0),), labels=(("Region", "Asia"),)),
        AssetRow("B", numbers=(("score", 0.0),), labels=(("Region", "Europe"),)),
        AssetRow("C", sector="Energy", labels=(("Region", "Asia"),)),
        AssetRow("D", sector="Energy", numbers=(("score", 2.0),)),
    )
)


@pytest.mark.parametrize(
    ("limit", "escaping"),
    [
        ({"max_group": 10.0}, "B (30.0%)"),
        ({"max_active_group": 5.0}, "B (30.0%)"),
        ({"group": (GroupLimit("energy", None, 50.0),)}, "B (30.0%)"),
        ({"exposure": (GroupLimit("Score", None, 1.0),)}, "C (20.0%)"),
        ({"group": (GroupLimit("Asia", None, 50.0),)}, "D (10.0%)"),
    ],
)
def test_only_a_holding_that_escapes_a_limit_is_warned_of(limit, escaping):
    choices = Choices(asset_table=ASSETS, **limit)
    holdings = {"A": 0.4, "B": 0.3, "C": 0.2, "D": 0.1}
    (warning,) = escape_warnings(holdings, choices)
    assert f": {escaping}." in warning
    assert not escape_warnings({"A": 1.0}, choices)
    assert not escape_warnings(holdings, Choices(asset_table=ASSETS))
