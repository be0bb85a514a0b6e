"""What Python can pass that a flag cannot, and the warnings that a script depends on."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from sparse_frontier import Study, data, engine
from sparse_frontier.api.results import backtest
from sparse_frontier.study.evidence import comparison

RETURNS = np.random.default_rng(0).normal(0.001, 0.01, (300, 4))
PRICES = pd.DataFrame(
    100 * np.cumprod(1 + RETURNS, axis=0), pd.bdate_range("2020-01-01", periods=300), list("ABCD")
)
WALK = {"window": 150, "hold": 70, "resamples": 0}


@pytest.fixture
def study():
    return Study(PRICES, risk_budget=15)


def test_a_generator_is_kept_and_a_list_is_copied(study):
    assert set(study.replace(never=iter("AB")).solve().weights.index) == {"C", "D"}
    assert list(study.replace(assets=iter("AB")).returns) == ["A", "B"]
    never = ["A"]
    without = study.replace(never=never)
    never.append("B")
    assert set(without.solve().weights.index) == {"B", "C", "D"}


@pytest.mark.parametrize("off", [False, np.False_, 0, "false"])
@pytest.mark.parametrize("goal", ["least_risk", "max_sharpe"])
def test_a_goal_that_is_off_leaves_the_risk_budget(study, goal, off):
    assert study.solve(**{goal: off}).portfolio.volatility == pytest.approx(15)


@pytest.mark.parametrize("dated", [True, False])
def test_tickers_that_are_numbers_keep_their_names(study, dated):
    frame = PRICES.set_axis([7203, 6758, 9984, 8306], axis=1)
    frame = frame if dated else frame.reset_index(drop=True)
    weights = Study(frame, risk_budget=15, frequency="daily", never=[7203]).solve().weights
    expected = study.solve(never="A").weights.rename({"B": "6758", "C": "9984", "D": "8306"})
    assert weights.to_dict() == pytest.approx(expected.to_dict())


def test_paths_may_come_from_a_glob_or_start_at_home(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("USERPROFILE", str(tmp_path))
    PRICES.to_csv(tmp_path / "prices.csv", index_label="Date")
    Study(tmp_path.glob("*.csv"), risk_budget=np.array(12.0)).save("~/saved.json")
    opened = Study.from_scenario("~/saved.json", "~/prices.csv")
    assert opened.solve().portfolio.volatility == pytest.approx(12)


@pytest.mark.parametrize(
    ("keywords", "error", "words"),
    [
        ({"always": [[]]}, engine.EngineError, "a flat list"),
        ({"max_gap": np.nan}, data.DataError, "max_gap must be a whole number"),
        ({"max_gap": 2.5}, data.DataError, "max_gap must be a whole number"),
        ({"drop_index": "no"}, data.DataError, "true or false"),
        ({"covariance": PRICES.cov()}, engine.EngineError, "or factor, not a DataFrame"),
        ({"scenario": "saved.json"}, TypeError, "from_scenario"),
    ],
)
def test_a_mistake_is_named(study, keywords, error, words):
    with pytest.raises(error, match=words):
        study.replace(**keywords)


def test_no_scenario_is_saved_that_could_not_be_opened(study, tmp_path):
    with pytest.raises(engine.EngineError, match="gamma must be a number from 0"):
        study.replace(gamma=-1).save(tmp_path / "saved.json")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("fraction", [{"max_weight": 1}, {"min_cash": 0.05}])
def test_limits_that_look_like_fractions_are_warned_of(study, fraction):
    with pytest.warns(UserWarning, match=f"`{next(iter(fraction))}` is in percent"):
        study.inspect(**fraction)


def test_a_sectors_limits_as_fractions_are_warned_of(study):
    with pytest.warns(UserWarning, match="For 20%, give 20"):
        study.inspect(group={"Energy": (0.05, 0.2)})


@pytest.mark.parametrize("method", ["solve", "backtest"])
def test_the_papers_warm_start_warns_that_it_proves_nothing(study, method):
    with pytest.warns(UserWarning, match="Not proven optimal"):
        getattr(study, method)(method="paper", drop_rate=0.5, beta=0.1, **WALK)


def test_a_backtest_that_stops_early_warns(study, monkeypatch):
    def twice_as_many_planned(*arguments):
        found = run(*arguments)
        plan = replace(found.plan, rules=replace(found.plan.rules, hold=35))
        return replace(found, plan=plan)

    run = backtest.run
    monkeypatch.setattr(backtest, "run", twice_as_many_planned)
    with pytest.warns(UserWarning, match="unfinished, after 2 of 4 windows"):
        study.backtest(**WALK)


def test_an_unproven_comparison_warns_and_its_dict_is_its_json(study, monkeypatch):
    def weigh_unproven(lineup, outcomes, failures):
        return weigh(lineup, {n: replace(x, proven=False) for n, x in outcomes.items()}, failures)

    weigh = comparison.weigh
    monkeypatch.setattr(comparison, "weigh", weigh_unproven)
    with pytest.warns(UserWarning, match="not proven"):
        content = study.compare(max_assets=2, **WALK).to_dict()
    assert content["random_picks"] and content == json.loads(json.dumps(content))


def test_the_papers_protocol_gives_max_sharpe_no_beta(study):
    found = study.backtest(max_sharpe=True, fully_invested=True, paper_protocol=True, **WALK)
    assert found.table.loc["robust", "rebalances"] > 0
