"""`SparseMeanRisk` against skfolio's own `MeanRisk`, and inside skfolio's tools."""

import doctest
import inspect
import json
import pickle
import re
import subprocess
import sys
import threading
from contextlib import suppress
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import sklearn
from skfolio import RiskMeasure
from skfolio.datasets import load_sp500_dataset
from skfolio.exceptions import NonPositiveVarianceError, OptimizationError
from skfolio.model_selection import CombinatorialPurgedCV, WalkForward, cross_val_predict
from skfolio.moments import EmpiricalCovariance, EWCovariance, EWMu, LedoitWolf
from skfolio.optimization import EqualWeighted, MeanRisk, ObjectiveFunction
from skfolio.pre_selection import SelectKExtremes
from skfolio.prior import EmpiricalPrior
from sklearn.base import clone
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import Pipeline

from engine import (
    Constraints,
    Mandate,
    MaxReturn,
    MaxSharpe,
    MinRisk,
    Setting,
    estimate_market,
    solve,
)
from engine.search import lanes, open_search, solve_with
from engine.skfolio_estimator import SparseMeanRisk, estimator

ALL = load_sp500_dataset().loc["2013":].pct_change().dropna()
X = ALL[["AAPL", "AMD", "GE", "JNJ", "KO", "LLY", "UNH", "XOM"]][-750:]
RETURN = {"objective_function": ObjectiveFunction.MAXIMIZE_RETURN}
RATIO = {"objective_function": ObjectiveFunction.MAXIMIZE_RATIO}
SHORT = {"min_weights": -0.5, "max_weights": 0.9}
HELD = {"previous_weights": {"GE": 0.4, "KO": 0.3, "XOM": 0.3}}
SECTORS = {"groups": {"AAPL": ["Tech"], "AMD": ["Tech"], "JNJ": ["Health"], "LLY": ["Health"]}}

CONVEX = [
    {},
    {"min_weights": None, "max_weights": None},
    {"min_weights": 0.05, "max_weights": {"JNJ": 0.2}},
    {"min_weights": {"GE": -0.01, "AMD": 0.1}, "max_weights": np.linspace(0.2, 0.4, 8)},
    {"min_weights": -0.005, "max_weights": 0.3, "budget": 0.7},
    {"budget": None, "min_budget": 0.4, "max_budget": 0.8, "min_return": 7e-4},
    {"min_return": 1.1e-3, "risk_free_rate": 2e-4, "management_fees": {"LLY": 4e-4}},
    {"min_return": 5e-4, "budget": 0, **SHORT},
    {"max_variance": 1e-3, "prior_estimator": EmpiricalPrior(covariance_estimator=LedoitWolf())},
    {**RETURN, "max_weights": 0.3, "min_return": 1e-4},
    {**RETURN, **SHORT, "max_short": 0.3},
    {**RETURN, **SHORT, "max_long": 1.2, "max_variance": 4e-4},
    {**RETURN, "budget": None, "max_long": 0.8, "max_standard_deviation": 0.02},
    {**RETURN, **HELD, "max_standard_deviation": 0.017, "transaction_costs": 3e-4},
    {**HELD, "max_turnover": 0.1},
    {**RATIO, "risk_free_rate": 3e-4},
    {**RATIO, **SHORT, "risk_free_rate": 2e-4, "budget": 0.6},
    {**RATIO, **HELD, "transaction_costs": 2e-4},
    {**RATIO, "previous_weights": {"KO": 0.5, "GONE": 0.5}, "transaction_costs": 3e-4},
    {**SECTORS, "linear_constraints": ["Tech >= 0.2", "Health == 0.3", "KO <= 0.5 * UNH"]},
    {"left_inequality": [np.arange(8.0)], "right_inequality": [2.5]},
]


@pytest.mark.parametrize("parameters", CONVEX, ids=lambda parameters: "-".join(parameters))
def test_a_parameter_means_what_it_does_in_mean_risk(parameters):
    ours = SparseMeanRisk(**parameters).fit(X)
    assert ours.proven_ and ours.gap_ == 0
    assert ours.weights_ == pytest.approx(MeanRisk(**parameters).fit(X).weights_, abs=5e-4)


def test_shared_parameters_have_mean_risks_defaults():
    ours, theirs = SparseMeanRisk().get_params(), MeanRisk().get_params()
    own = {"gamma", "uncertainty", "beta", "time_limit", "threads", "max_total_turnover"}
    assert set(ours) - set(theirs) == own
    assert all(ours[name] == theirs[name] for name in set(ours) - own)


def test_two_holdings_with_thresholds_match_mean_risk_on_every_pair_and_side():
    few = X[["AAPL", "AMD", "GE", "KO", "XOM"]]
    best = (few.mean() / few.std()).max()  # of one asset alone
    for pair in combinations(few, 2):
        for signs in ((1, 1), (1, -1), (-1, 1)):
            sides = np.sort(np.outer(signs, [0.45, 1.5]))
            theirs = MeanRisk(**RATIO, min_weights=sides[:, 0], max_weights=sides[:, 1])
            with suppress(OptimizationError):  # these sides lose money
                best = max(best, theirs.fit_predict(few[list(pair)]).sharpe_ratio)
    ours = SparseMeanRisk(**RATIO, cardinality=2, min_weights=-1.5, max_weights=1.5)
    ours.set_params(threshold_long=0.45, threshold_short=-0.45).fit(few)
    assert np.count_nonzero(ours.weights_) == 2
    assert ours.objective_ == pytest.approx(best, rel=1e-5)
    assert ours.predict(few).sharpe_ratio == pytest.approx(best, rel=1e-5)


@pytest.mark.parametrize("number", range(9))
def test_the_optima_that_skfolio_proved_with_scip(shared, number):
    case = json.loads((shared / "reference" / "skfolio.json").read_text())["cases"][number]
    returns, panel = ALL, case["data"].partition(":")[0]
    if panel.endswith(".gz"):
        returns = pd.read_csv(shared / "data" / panel, index_col=0).pct_change().dropna()

    def without_scip(solver, solver_params, scale_objective, scale_constraints, **parameters):
        return SparseMeanRisk(**parameters)

    names = {"MeanRisk": without_scip, "RiskMeasure": RiskMeasure, "X": returns}
    ours = eval(case["skfolio_call"], {"ObjectiveFunction": ObjectiveFunction, **names})
    daily = returns @ ours.weights_
    mean, volatility = 252 * daily.mean(), 252**0.5 * daily.std()
    figures = {"mean": mean, "volatility": volatility, "sharpe": mean / volatility}
    assert ours.proven_
    assert figures[case["objective_name"]] == pytest.approx(case["objective"], rel=2e-6)
    assert set(returns.columns[ours.weights_ != 0]) == set(case["weights"])


@pytest.mark.parametrize(
    ("parameters", "setting", "scale"),
    [
        ({"min_return": 4e-4, "beta": 5e-6}, Setting(MinRisk(0.04, 0.02, "box"), 0.05), 1e4),
        (
            {**RETURN, "max_variance": 4e-4, "beta": 5e-5},
            Setting(MaxReturn(2, 0.03, "diagonal"), 5e-3),
            -100,
        ),
        ({**RATIO, "beta": 2e-3}, Setting(MaxSharpe(0.01), 2e-3), -1),
    ],
)
def test_gamma_and_beta_are_per_row_and_in_fractions(parameters, setting, scale):
    model = setting.model
    ours = SparseMeanRisk(**parameters, gamma=model.gamma, uncertainty=model.uncertainty).fit(X)
    invested = Constraints(True, mandate=Mandate(fully_invested=True))
    want = solve(estimate_market(100 * X), setting, invested)
    assert ours.weights_ == pytest.approx(want.weights, abs=1e-4)
    assert ours.objective_ == ours.bound_ == pytest.approx(want.objective / scale)
    assert np.count_nonzero(ours.weights_) < np.count_nonzero(
        ours.set_params(beta=0).fit(X).weights_
    )


@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        ("CVAR", {"risk_measure": RiskMeasure.CVAR}),
        ("MAXIMIZE_UTILITY", {"objective_function": ObjectiveFunction.MAXIMIZE_UTILITY}),
        ("objective_function", {"objective_function": "ratio"}),
        ("min_return", {**RATIO, "min_return": 1e-4}),
        ("min_return", {"min_return": [1e-4, 2e-4]}),
        ("max_variance", {"max_variance": 1e-3, "beta": 1e-6}),
        ("budget", {**RATIO, "budget": None}),
        ("risk_free_rate", {**RATIO, "budget": None, "min_budget": 0.5, "risk_free_rate": 1e-4}),
        ("min_budget", {"min_budget": 0.5}),
        ("max_short", {**SHORT, "budget": None, "max_short": 0.2}),
        ("threshold_short", {**SHORT, "threshold_long": 0.1, "threshold_short": -0.2}),
        ("transaction_costs", {"transaction_costs": {"KO": 1e-3}}),
        ("cardinality", {"cardinality": 0}),
        ("max_weights", {"max_weights": [0.5, 0.5]}),
        ("max_standard_deviation", {**RETURN, "min_weights": None, "max_weights": None}),
        ("left_inequality", {"left_inequality": [[1, 2]]}),
        ("linear_constraints", {"linear_constraints": "KO <= 0.1"}),
        ("prior_estimator", {"prior_estimator": LedoitWolf()}),
        ("threads", {"threads": 0}),
    ],
)
def test_what_it_cannot_do_is_refused_by_name(name, parameters):
    with pytest.raises(ValueError, match=name):
        SparseMeanRisk(**parameters).fit(X)


@pytest.mark.parametrize(
    ("parameters", "changed"),
    [
        ({"min_return": 0.1}, {"min_return"}),
        ({**RETURN, "max_standard_deviation": 1e-3}, {"max_standard_deviation"}),
        ({**RETURN, "max_variance": 1e-6}, {"max_variance"}),
        ({"cardinality": 3, "max_weights": 0.25}, {"cardinality", "max_weights"}),
        ({**RATIO, "gamma": 0.5}, {"gamma"}),
    ],
)
def test_each_value_that_a_refusal_offers_works(parameters, changed):
    with pytest.raises(OptimizationError, match="It is proven") as error:
        SparseMeanRisk(**parameters).fit(X)
    offered = dict(re.findall(r"(\w+)=([\d.e-]*\d)", str(error.value)))
    assert set(offered) == changed and "%" not in str(error.value)
    for name, value in offered.items():
        assert SparseMeanRisk(**{**parameters, name: float(value)}).fit(X).proven_


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"max_standard_deviation": 1e-3}, "least standard deviation possible is 0.013"),
        ({**RETURN, "min_return": 0.1}, "Lower min_return"),
        ({"linear_constraints": ["KO >= 0.7", "GE >= 0.7"]}, 'looser "KO >= 0.7"'),
    ],
)
def test_other_impossible_limits_are_named(parameters, message):
    with pytest.raises(OptimizationError, match=message):
        SparseMeanRisk(**parameters).fit(X)


def test_an_unfinished_search_warns_with_its_gap(monkeypatch):
    def until_a_portfolio(market, setting, constraints, time_limit, threads):
        search, cancel = open_search(market, constraints, setting), threading.Event()

        def stop_at_a_portfolio(path):
            if np.isfinite(path.objective).any():
                cancel.set()

        return solve_with(search, setting, time_limit, cancel, stop_at_a_portfolio, threads)

    monkeypatch.setattr(lanes, "POLL_SECONDS", 0.0)
    monkeypatch.setattr(estimator, "solve", until_a_portfolio)
    with pytest.warns(ConvergenceWarning, match="the gap is") as caught:
        model = SparseMeanRisk(**RATIO, **SHORT, cardinality=6).fit(ALL)
    assert not model.proven_ and model.bound_ > model.objective_ > 0
    assert model.gap_ == pytest.approx(1 - model.objective_ / model.bound_)
    assert f"{100 * model.gap_:.3g}%" in str(caught[0].message)
    assert caught[0].filename == __file__


def test_a_fallback_inherits_no_proof_and_a_failure_no_weights():
    model = SparseMeanRisk(cardinality=3, fallback=EqualWeighted()).fit(X)
    assert model.proven_
    model.set_params(max_weights=0.1).fit(X)
    assert model.weights_ == pytest.approx(np.full(8, 1 / 8))
    assert not model.proven_ and np.isnan(model.objective_)
    with pytest.raises(OptimizationError):
        model.set_params(fallback=None).fit(X)
    assert not hasattr(model, "weights_")
    rescued = MeanRisk(cardinality=3, fallback=SparseMeanRisk(cardinality=3)).fit(X)
    assert rescued.fallback_.proven_


def test_assets_that_the_prior_masks_get_no_weight_and_must_be_sold():
    ragged = X.assign(GE=np.nan)
    prior = EmpiricalPrior(mu_estimator=EWMu(), covariance_estimator=EWCovariance())
    parameters = {**HELD, "prior_estimator": prior, "max_weights": np.linspace(0.2, 0.5, 8)}
    ours = SparseMeanRisk(**parameters).fit(ragged)
    assert ours.weights_ == pytest.approx(MeanRisk(**parameters).fit(ragged).weights_, abs=5e-4)
    ours.set_params(max_total_turnover=0.9).fit(ragged)
    before = pd.Series(HELD["previous_weights"]).reindex(X.columns, fill_value=0)
    assert (before - ours.weights_).abs().sum() == pytest.approx(0.9)


def test_a_singular_covariance_is_mended_aloud():
    with pytest.warns(UserWarning) as caught:
        twins = SparseMeanRisk(cardinality=3).fit(X.assign(TWIN=X["KO"]))
    assert any("singular" in str(warning.message) for warning in caught)
    assert twins.objective_ == pytest.approx(
        SparseMeanRisk(cardinality=3).fit(X).objective_, rel=1e-4
    )


def test_the_default_prior_names_the_assets():
    assert list(SparseMeanRisk().fit(X).prior_estimator_.feature_names_in_) == list(X)
    with pytest.raises(NonPositiveVarianceError, match="FLAT"):
        SparseMeanRisk().fit(X.assign(FLAT=0.0))


def test_clone_pickle_arrays_and_pipeline():
    model = SparseMeanRisk(cardinality=3, threads=2).fit(X)
    assert pickle.loads(pickle.dumps(model)).predict(X).mean == model.predict(X).mean
    assert clone(model).fit(X.to_numpy()).weights_ == pytest.approx(model.weights_)
    with sklearn.config_context(transform_output="pandas"):
        steps = Pipeline([("best", SelectKExtremes(k=5)), ("weights", clone(model))])
        portfolio = steps.fit(X).predict(X)
    assert len(portfolio.weights) == 5 and np.count_nonzero(portfolio.weights) == 3


def test_metadata_reaches_the_prior():
    recent = np.linspace(0, 1, len(X)) ** 4
    with sklearn.config_context(enable_metadata_routing=True):
        prior = EmpiricalPrior(
            covariance_estimator=EmpiricalCovariance().set_fit_request(sample_weight=True)
        )
        model = SparseMeanRisk(**RATIO, prior_estimator=prior).fit(X, sample_weight=recent)
    assert model.prior_estimator_.return_distribution_.covariance == pytest.approx(
        np.cov(X.T, aweights=recent)
    )


def test_a_walk_forward_hands_on_the_weights_for_a_limit_on_total_turnover():
    start = np.full(8, 1 / 8)
    model = SparseMeanRisk(**RATIO, previous_weights=start, max_total_turnover=0.2)
    walk = cross_val_predict(model, X, cv=WalkForward(test_size=120, train_size=250))
    weights = np.array([start, *(portfolio.weights for portfolio in walk)])
    assert np.abs(np.diff(weights, axis=0)).sum(axis=1) == pytest.approx([0.2] * 4, abs=1e-6)


@pytest.mark.slow
def test_combinatorial_folds_and_a_parallel_grid_search():
    paths = cross_val_predict(SparseMeanRisk(cardinality=2), X, cv=CombinatorialPurgedCV(4, 2))
    assert {np.count_nonzero(each.weights) for path in paths for each in path} == {2}
    walk = WalkForward(test_size=250, train_size=250)
    searches = [
        GridSearchCV(
            SparseMeanRisk(), {"cardinality": [2, 4]}, cv=walk, n_jobs=n, error_score="raise"
        ).fit(X)
        for n in (1, 2)
    ]
    serial, parallel = (search.cv_results_["mean_test_score"] for search in searches)
    assert parallel == pytest.approx(serial) and serial[0] != serial[1]


def test_the_example_in_its_docstring():
    text = inspect.getdoc(SparseMeanRisk)
    example = doctest.DocTestParser().get_doctest(
        text, {"SparseMeanRisk": SparseMeanRisk}, "", None, 0
    )
    assert doctest.DocTestRunner().run(example) == (0, 4)


def test_importing_the_engine_does_not_import_skfolio():
    code = "import sys, engine; sys.exit('skfolio' in sys.modules)"
    assert (
        subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[3]).returncode == 0
    )
