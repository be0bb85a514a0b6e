"""Comparisons on simulated markets, where the truth is known."""

from dataclasses import replace

import numpy as np
import pytest

from data import ReturnsTable
from engine import estimate_market
from engine.analysis import PLAIN_SUGGESTION, suggest
from engine.comparison import Record, Resampling, Trial, finish, hold_contest, random_picks
from engine.validation import cut_into_runs
from sparse_frontier.study.evidence.comparison import line_up, verdict, weigh
from sparse_frontier.study.evidence.recipes import OWN
from sparse_frontier.study.options import Choices

N_ROWS, N_ASSETS = 1000, 8
CHOICES = Choices(max_assets=3, beta=0.0, gamma=0.0, risk_budget=10.0, window=N_ROWS)


def alike(seed, n_rows=N_ROWS):
    """Exchangeable assets, so that equal weights are optimal. Calm and wild spells alternate."""
    random = np.random.default_rng(seed)
    spell = np.repeat(random.uniform(0.5, 1.5, n_rows // 20), 20)[:, None]
    noise = random.standard_t(6, (n_rows, N_ASSETS)) + random.normal(0, 1, (n_rows, 1))
    return 0.04 + spell * noise


def tried(returns, choices=CHOICES, only=None):
    lineup = line_up(
        ReturnsTable(tuple("ABCDEFGH"), returns, None, 252), choices, 3, PLAIN_SUGGESTION
    )
    rows = [row for row in lineup.rows if row.recipe and row.name in (only or [row.name])]
    return lineup, {row.name: finish(Trial, lineup.history, row.recipe, np.inf) for row in rows}


@pytest.mark.parametrize("by_risk", [False, True])
@pytest.mark.slow
def test_the_best_of_many_equally_good_recipes_wins_one_time_in_twenty(by_risk):
    def contest(seed):
        first, *others = alike(seed).T
        entrants = dict(zip("abcdefg", map(Record, others), strict=True))
        return hold_contest(entrants, list(entrants), first, 252, by_risk)

    contests = [contest(seed) for seed in range(200)]
    assert 2 <= sum(each.winner is not None for each in contests) <= 20
    # Judged one at a time, many more would seem to win.
    assert sum(max(each.scores.values()) > 1.645 for each in contests) > 25


def test_the_error_of_a_difference_is_its_spread_over_histories():
    differences = [
        hold_contest({"a": Record(rows[:, 0])}, ["a"], rows.mean(axis=1), 252)
        .standings["a"]
        .in_sharpe
        for rows in map(alike, range(200))
    ]
    spread = np.std([each.value for each in differences])
    assert np.mean([each.error for each in differences]) == pytest.approx(spread, rel=0.15)


def test_where_a_few_assets_stand_out_a_winner_is_named_and_they_are_chosen_again():
    returns = alike(0)
    returns[:, :2] += 0.5
    lineup, outcomes = tried(returns, replace(CHOICES, long_only=True, max_assets=2))
    comparison = weigh(lineup, outcomes, {})
    assert comparison.contest.winner in verdict(comparison)
    assert "Min risk" not in comparison.contest.clear_leads
    own = outcomes[OWN]
    stability = finish(Resampling, lineup.history, own.recipe, own.portfolio, 20, np.inf)
    assert stability.chosen == dict.fromkeys(lineup.table.names[:2], 20)


def test_a_twin_is_what_takes_a_holdings_place():
    returns = alike(1)
    returns[:, 0] += 0.5
    returns[:, 1] = returns[:, 0] + np.random.default_rng(2).normal(0, 0.3, N_ROWS)
    returns[:, 1] += returns[:, 0].mean() - returns[:, 1].mean() + 0.01
    lineup, outcomes = tried(returns, replace(CHOICES, max_assets=1), [OWN])
    own = outcomes[OWN]
    stability = finish(Resampling, lineup.history, own.recipe, own.portfolio, 40, np.inf)
    [(held, times)] = stability.chosen.items()
    [twin] = set(lineup.table.names[:2]) - {held}
    assert 5 < times < 35
    assert stability.replacements[held] == {twin: 40 - times}


@pytest.mark.parametrize("mandate", [{}, {"fully_invested": True, "max_weight": 60.0}])
def test_a_runs_own_rows_never_affect_what_is_held_through_it(mandate):
    """Every figure is left to be suggested. Were the weights to move, doubling would not double."""
    returns, choices = alike(3, 400) + 0.1, Choices(max_assets=3, beta=0.0, window=400, **mandate)
    run, doubled = cut_into_runs(400)[2], returns.copy()
    doubled[run] *= 2
    before, after = (tried(each, choices)[1] for each in (returns, doubled))
    assert len(before) >= 9
    for name, outcome in before.items():
        assert outcome.held_out[run].any(), name
        assert after[name].held_out[run] == pytest.approx(2 * outcome.held_out[run]), name


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"uncertainty": "diagonal", "model": "min-risk"},
        {"fully_invested": True, "max_weight": 60.0, "max_turnover": 30.0},
    ],
)
def test_late_rows_change_no_earlier_holding_of_a_walk_forward(changes):
    """Every figure but the number of holdings is suggested, and differs between the histories."""
    choices = Choices(max_assets=3, window=120, hold=60, **changes)
    returns = alike(5, 300) + 0.1
    changed = returns.copy()
    changed[180:] = 3 * alike(6, 120) + np.linspace(-1, 1, N_ASSETS)

    def holdings(rows):
        table = ReturnsTable(tuple("ABCDEFGH"), rows, None, 252)
        plain = suggest(estimate_market(rows, periods_per_unit=252))
        lineup = line_up(table, choices, 3, plain)
        for row in lineup.rows:
            walk = finish(Trial, lineup.history, row.recipe, np.inf).backtest.tracks["robust"]
            assert walk.starts.tolist() == [120, 180, 240]
            yield [dict(zip(x.assets, x.weights, strict=True)) for x in walk.decisions]

    walks = list(zip(holdings(returns), holdings(changed), strict=True))
    assert len(walks) >= 9
    assert all(before[:2] == after[:2] for before, after in walks)
    assert all(before[2] != after[2] for before, after in walks)


def test_random_picks_span_the_single_assets():
    excess = alike(4)
    sharpe = np.sqrt(252) * excess.mean(axis=0) / excess.std(axis=0, ddof=1)
    picks = random_picks(excess, np.arange(3), 1, 252)
    assert picks.sharpe == pytest.approx((sharpe[:3].min(), sharpe[:3].max()))
