"""What the verdicts say of chance, of cash and of hindsight."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks import false_winners
from benchmarks.false_winners import BEST_THREE, NAMES, compare_returns, count_verdicts
from sparse_frontier.data.common import AssetRow, AssetTable
from sparse_frontier.study.evidence import held_out
from sparse_frontier.study.evidence.comparison import caveats, verdict, weigh
from sparse_frontier.study.evidence.recipes import OWN, standard_recipes
from sparse_frontier.study.tables.comparison import comparison_table

RETURNS = np.random.default_rng(0).normal(0.1, 2, (400, len(NAMES)))


def alone(choices, returns=RETURNS):
    """The comparison of one row with equal weights."""
    others = tuple(standard_recipes(choices, choices.max_assets))
    return compare_returns(returns, replace(choices, hidden_recipes=others))


@pytest.mark.slow
def test_a_winner_is_named_where_there_is_one_and_seldom_elsewhere():
    winners = {kind: count_verdicts(kind, range(4))[0] for kind in false_winners.KINDS}
    assert winners.pop("three stand out") == 4
    assert sum(winners.values()) <= 1


@pytest.mark.slow
def test_the_error_of_a_lead_is_no_less_than_its_spread_over_histories():
    """The best three of eight, with zero means. With the weights as given, it is 1.2 errors."""
    scores = []
    for seed in range(50):
        returns, choices = false_winners.zero_means(np.random.default_rng(seed))
        scores.append(alone(choices, returns).contest.scores[OWN])
    assert 0.75 < np.std(scores) < 1.05


def test_half_in_cash_is_judged_as_fully_invested_is():
    least_risk = replace(BEST_THREE, model="min-risk", least_risk=True)
    half, whole = (alone(replace(least_risk, max_cash=cash)) for cash in (50.0, 0.0))
    assert half.contest.scores == pytest.approx(whole.contest.scores, rel=1e-3)
    assert half.contest.winner is None
    assert "at the same net exposure of 50%" in verdict(half)
    assert half.picks.volatility == pytest.approx(np.array(whole.picks.volatility) / 2)
    shown = comparison_table(half).set_index("Strategy")["Cross-validated"]
    equal = np.sqrt(52) * RETURNS.mean(axis=1).std(ddof=1)
    assert shown["Equal weights, 50% invested"] == f"{equal / 2:.1f}%"


def test_rows_that_arrive_before_ones_own_are_shown_at_their_net_exposure():
    choices = replace(BEST_THREE, model="min-risk", least_risk=True, max_cash=50.0)
    whole = compare_returns(RETURNS, choices)
    early = weigh(whole.lineup, {"Long only": whole.outcomes["Long only"]}, {})
    assert early.contest.equal_weights == whole.contest.equal_weights


def test_holdings_shape_todays_portfolio_and_no_held_out_figure():
    returns, fund = false_winners.drifted_holdings(np.random.default_rng(0))
    held = alone(fund, returns)
    free = alone(replace(fund, max_turnover=None, asset_table=AssetTable()), returns)
    assert held.outcomes[OWN].held_out == pytest.approx(free.outcomes[OWN].held_out)
    assert len(held.outcomes[OWN].portfolio.holdings) > len(free.outcomes[OWN].portfolio.holdings)
    assert held_out.HOLDINGS_LEFT_OUT in " ".join(caveats(held))
    assert held_out.HOLDINGS_LEFT_OUT not in " ".join(caveats(free))


@pytest.mark.parametrize("side", ["buy", "sell"])
def test_buying_or_selling_only_is_left_out_and_an_assets_own_bounds_are_not(side):
    own = AssetRow("A", lower_bound=5.0, upper_bound=40.0)
    rows = (replace(own, current_weight=20.0), AssetRow("B", current_weight=50.0))
    fund = replace(BEST_THREE, long_only=True, window=300, hold=50)
    one_way = alone(replace(fund, only=side, asset_table=AssetTable(rows)))
    free = alone(replace(fund, asset_table=AssetTable((own,))))
    limited, expected = one_way.outcomes[OWN], free.outcomes[OWN]
    assert limited.portfolio.holdings != expected.portfolio.holdings
    assert limited.held_out == pytest.approx(expected.held_out)
    assert limited.backtest.performance == expected.backtest.performance
    assert held_out.HOLDINGS_LEFT_OUT in " ".join(caveats(one_way))


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({}, None),
        ({"always": ("A",)}, "always or never hold"),
        ({"never": ("H",)}, "always or never hold"),
        ({"asset_table": AssetTable((AssetRow("H", max_weight=5.0),))}, "single assets"),
        ({"asset_table": AssetTable((AssetRow("A", lower_bound=5.0),))}, "single assets"),
        ({"beta": 1.0}, "β chose the number of holdings"),
    ],
)
def test_hindsight_is_named_and_a_win_that_had_it_says_so(changes, named):
    returns = RETURNS + np.array([1.5, 1.5, 1.5, -1, -1, -1, -1, -1])
    comparison = alone(replace(BEST_THREE, **changes), returns)
    notes = [note for note in caveats(comparison) if "hindsight" in note]
    assert comparison.contest.winner == OWN
    assert [named in note for note in notes] == ([True] if named else [])
    assert ("hindsight" in verdict(comparison)) == bool(named)
