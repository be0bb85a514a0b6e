"""The highest Sharpe ratio as a goal of `Study` and the commands."""

import csv
import json
from itertools import combinations

import numpy as np
import pytest

import cli
from sparse_frontier import Study
from sparse_frontier.engine import EngineError
from sparse_frontier.study.evidence.recipes import standard_recipes
from sparse_frontier.study.options import Choices

ASSETS = ["AAPL", "AMD", "GE", "KO", "LLY", "MSFT", "XOM"]


@pytest.fixture(scope="module")
def study():
    goal = {"max_sharpe": True, "fully_invested": True, "max_assets": 3}
    return Study("sample", assets=ASSETS, start="2020-06-01", **goal)


def best_ratio(study, size):
    """By enumeration: fully invested, the best mix of given assets is the tangency portfolio."""
    ratios = []
    for names in combinations(ASSETS, size):
        returns = study.returns[list(names)]
        weights = np.linalg.solve(returns.cov(), returns.mean())
        if weights.sum() > 0:
            ratios.append(np.sqrt(252 * weights @ returns.mean()))
    return max(ratios)


def test_the_command_agrees_with_the_reference(shared, capsys):
    rows = list(csv.DictReader((shared / "reference" / "max_sharpe.csv").read_text().splitlines()))
    assert rows
    for row in rows:
        panel = shared / "data" / f"{row['panel']}.csv.gz"
        assert cli.main(["solve", str(panel), *row["flags"].split(), "--json"]) == 0
        answer = json.loads(capsys.readouterr().out)
        assert answer["proven"] and sorted(answer["weights"]) == row["assets"].split()
        assert -answer["objective"] == pytest.approx(float(row["ratio"]), rel=1e-6)


def test_each_size_and_the_cost_of_the_cap_are_those_of_enumeration(study):
    path = study.path()
    assert list(path.table["sharpe"]) == pytest.approx([best_ratio(study, k) for k in (1, 2, 3)])
    assert path.steps.empty
    (cap,) = study.solve().to_dict()["restrictions"]
    assert cap["ratio_cost"] == pytest.approx(best_ratio(study, 7) - best_ratio(study, 3), rel=1e-3)


def test_a_path_proves_every_size_up_to_the_cap(study):
    assert study.path(start="2020-01-01", long_only=True, gamma=0.2).table["proven"].all()


@pytest.mark.parametrize("shape", ["covariance", "diagonal", "box"])
def test_the_frontier_marks_the_portfolio_which_p2_gives_at_its_volatility(study, shape):
    own = study.replace(uncertainty=shape, gamma=0.2, long_only=True)
    best = own.solve().portfolio
    within = own.replace(risk_budget=best.volatility)
    assert within.solve().portfolio.weights == pytest.approx(best.weights, abs=2e-3)
    assert within.frontier(beta=1).best_sharpe.weights == pytest.approx(best.weights, abs=2e-3)


@pytest.mark.parametrize(
    "fault",
    [
        {"fully_invested": None},
        {"fully_invested": None, "min_cash": 100, "max_cash": 100},
        {"beta": 0.1},
    ],
)
def test_a_refusal_leads_with_a_remedy_that_keeps_the_goal(study, fault):
    faulty = study.replace(**fault)
    with pytest.raises(EngineError) as refusal:
        faulty.solve()
    mended = faulty.solve(**refusal.value.remedies[0].keywords)
    assert mended.portfolio.sharpe == pytest.approx(best_ratio(study, 3))


def test_an_automatic_beta_is_zero(study):
    assert len(study.solve(beta="auto", max_assets=None).weights) == len(ASSETS)


def test_a_scenario_keeps_the_goal_until_another_replaces_it(study, tmp_path):
    study.save(tmp_path / "saved.json")
    saved = Study.from_scenario(
        tmp_path / "saved.json", "sample", assets=ASSETS, start="2020-06-01"
    )
    assert saved.solve().portfolio.sharpe == pytest.approx(best_ratio(study, 3))
    assert saved.solve(risk_budget=19).portfolio.volatility == pytest.approx(19, rel=1e-5)


def test_every_standard_recipe_has_one_goal():
    recipes = standard_recipes(Choices(max_sharpe=True, fully_invested=True), 4)
    assert not recipes.pop("Min risk").max_sharpe
    assert {recipe.goal for recipe in recipes.values()} == {"max_sharpe"}


def test_a_limit_is_priced_in_the_ratio_after_gamma(study):
    own = study.replace(uncertainty="diagonal", gamma=0.3, long_only=True)
    gain = own.solve(max_assets=None).portfolio.worst_case_sharpe
    gain -= own.solve().portfolio.worst_case_sharpe
    (row,) = (line for line in str(own.solve()).splitlines() if line.startswith("At most 3"))
    assert f"{gain:.3g}" in row


def test_a_grid_over_beta_is_refused(study):
    with pytest.raises(EngineError) as refusal:
        study.backtest(betas=[0.1])
    assert refusal.value.remedies[0].keywords == {"betas": None}
