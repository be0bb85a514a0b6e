"""What a caller from Python meets: doubts about units, wrong types, pins by name, and reprs."""

import inspect
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import cli
import engine
from data import load_sample
from engine import (
    Constraints,
    EngineError,
    Exposure,
    Group,
    LeastRisk,
    Mandate,
    MaxReturn,
    MaxSharpe,
    MinRisk,
    Setting,
    UnitsWarning,
    estimate_market,
    market_from_moments,
    optimise,
    sharpe_path,
    solve,
)
from engine.search import open_search

pytestmark = pytest.mark.filterwarnings("error::engine.UnitsWarning")

TABLE = load_sample()
PERCENT = pd.DataFrame(TABLE.returns, columns=TABLE.names)
FRACTIONS = PERCENT / 100
PRICES = (1 + FRACTIONS).cumprod()
MONTHLY = PRICES[::21].pct_change()[1:]
MARKET = estimate_market(PERCENT, periods_per_unit=252)
THREE = Setting(MaxReturn(15), max_assets=3)
COVARIANCE = np.array([[0.04, 0.01], [0.01, 0.09]])


def fund(**limits):
    constraints = Constraints(True, mandate=Mandate(fully_invested=True, **limits))
    return solve(MARKET, Setting(LeastRisk(), max_assets=5), constraints)


DOUBTFUL = [
    ("like fractions", lambda: estimate_market(FRACTIONS)),
    ("like fractions", lambda: estimate_market(FRACTIONS, periods_per_unit=252, risk_free=0.02)),
    ("like fractions", lambda: estimate_market(MONTHLY)),
    ("like fractions", lambda: estimate_market(MONTHLY, periods_per_unit=12)),
    ("like percent", lambda: estimate_market(PERCENT, unit="fraction")),
    ("like prices", lambda: estimate_market(PRICES, periods_per_unit=252)),
    ("like prices", lambda: estimate_market(100 * PRICES, unit="fraction")),
    ("growth factors", lambda: estimate_market(1 + FRACTIONS, unit="fraction")),
    ("For 2%, give 2", lambda: estimate_market(PERCENT, periods_per_unit=252, risk_free=0.02)),
    ("For 2%, give 0.02", lambda: estimate_market(FRACTIONS, risk_free=2, unit="fraction")),
    ("yearly rate", lambda: estimate_market(PERCENT, risk_free=2)),
    ("like fractions", lambda: market_from_moments([0.06, 0.09], COVARIANCE)),
    ("different units", lambda: market_from_moments([6, 9], COVARIANCE)),
    ("like percent", lambda: market_from_moments([6, 9], 1e4 * COVARIANCE, unit="fraction")),
    ("For 15%, give 15", lambda: solve(MARKET, Setting(MaxReturn(0.15), beta=0.2))),
    ("For 15%, give 15", lambda: optimise(sharpe_path(MARKET), Setting(MaxReturn(0.15)))),
    ("heavy leverage", lambda: solve(estimate_market(PERCENT), THREE)),
    ("target is in percent", lambda: solve(MARKET, Setting(MinRisk(0.1), max_assets=2))),
    ("20 for max_weight is 2,000%. For 20%, give 0.2", lambda: fund(max_weight=20)),
    ("2 for max_weights", lambda: fund(max_weights={"KO": 2, "PG": 0.5})),
    ("30 for the group Tech", lambda: fund(groups=[Group("Tech", ["AMD"], most=30)])),
    ("basis points", lambda: fund(trade_cost=0.001)),
]


@pytest.mark.parametrize(("cause", "call"), DOUBTFUL)
def test_a_doubtful_unit_gets_one_warning_with_its_cause_at_the_callers_line(cause, call):
    with pytest.warns(UnitsWarning, match=cause) as caught:
        call()
    assert [warning.filename for warning in caught] == [__file__]


def test_ordinary_figures_get_no_warning():
    daily = estimate_market(PERCENT, risk_free=0.02)
    with warnings.catch_warnings(record=True, action="always") as caught:
        estimate_market(PERCENT / 6, periods_per_unit=252, risk_free=2)  # as calm as bonds
        estimate_market(PERCENT / 6)
        estimate_market(100 * MONTHLY, periods_per_unit=12, risk_free=0.5)
        estimate_market(MONTHLY, unit="fraction", risk_free=0.002)
        market_from_moments([0.06, 0.09], COVARIANCE, unit="fraction", risk_free=0.02)
        solve(daily, Setting(MinRisk(0.001, 0.001), 1e-5))  # the paper's setting
        solve(daily, Setting(MaxReturn(1, 0.001), 1e-3))
        solve(MARKET, Setting(MaxReturn(2), max_assets=3))
        solve(MARKET, THREE, Constraints(mandate=Mandate(max_weight=1.5, max_gross=4)))
        fund(max_weight=1, max_turnover=2, trade_cost=5)
    assert not caught


def test_a_command_raises_no_python_warning():
    with warnings.catch_warnings(record=True, action="always") as caught:
        for command in ("solve", "path"):
            assert cli.main([command, "sample", "--risk-budget", "0.15"]) == 0
    assert UnitsWarning not in [warning.category for warning in caught]


@pytest.mark.parametrize("mean", ["sample", "shrunk", np.linspace(4, 9, 20)])
def test_fractions_give_the_same_market(mean):
    want = estimate_market(PERCENT, risk_free=2, periods_per_unit=252, mean=mean)
    mean = mean if isinstance(mean, str) else mean / 100
    got = estimate_market(
        FRACTIONS, risk_free=0.02, periods_per_unit=252, mean=mean, unit="fraction"
    )
    assert (got.names, got.risk_free) == (want.names, 2)
    assert got.mean == pytest.approx(want.mean)
    assert got.covariance == pytest.approx(want.covariance)


@pytest.mark.parametrize("mandate", [Mandate(), Mandate(max_weight=0.4)])
def test_pins_by_name_are_pins_by_position(mandate):
    place = MARKET.names.index
    named = Constraints(always="GE", never=["UNH", place("LLY")], mandate=mandate)
    placed = Constraints(False, {place("GE")}, {place("UNH"), place("LLY")}, mandate)
    best = solve(MARKET, THREE, named)
    assert best.holdings == pytest.approx(solve(MARKET, THREE, placed).holdings, abs=1e-5)
    assert "GE" in best.holdings and not {"UNH", "LLY"} & set(best.holdings)
    assert best.constraints == placed
    assert named.screened(MARKET, 0.5) == placed.screened(MARKET, 0.5)
    if not mandate:
        assert sharpe_path(MARKET, named).constraints == placed


def test_a_wrong_pin_is_named():
    with pytest.raises(EngineError, match=r"aapl is pinned.*Did you mean AAPL"):
        solve(MARKET, THREE, Constraints(always=["aapl"]))
    with pytest.raises(EngineError, match="AAPL cannot be both"):
        solve(MARKET, THREE, Constraints(always=["AAPL"], never=[0]))


WRONG = [
    ("`market` is of type DataFrame", lambda: solve(PERCENT, THREE)),
    ("`market`", lambda: sharpe_path(PERCENT)),
    (r"Setting\(MaxSharpe", lambda: solve(MARKET, MaxSharpe())),
    ("`constraints` is of type Mandate", lambda: solve(MARKET, THREE, Mandate())),
    ("`constraints`", lambda: sharpe_path(MARKET, THREE)),
    ("`time_limit`", lambda: solve(MARKET, THREE, time_limit="5")),
    ("`cancel`", lambda: solve(MARKET, THREE, cancel=True)),
    ("`threads`", lambda: solve(MARKET, THREE, threads=1.5)),
    ("`path` is of type Market", lambda: optimise(MARKET, THREE)),
    ("`model` is 15", lambda: Setting(15)),
    ("the class LeastRisk itself", lambda: Setting(LeastRisk)),
    ("`beta`", lambda: replace(THREE, beta=None)),
    ("`max_assets` is 2.5", lambda: replace(THREE, max_assets=2.5)),
    ("`risk_budget` is '15%'", lambda: MaxReturn("15%")),
    ("`gamma`", lambda: MaxSharpe("box")),
    ("`excess_target`", lambda: MinRisk([1, 2])),
    ("`long_only` is of type Mandate", lambda: Constraints(Mandate(max_weight=0.2))),
    ("`mandate` is of type dict", lambda: Constraints(mandate={"max_weight": 0.2})),
    ("`always` is 3", lambda: Constraints(always=3)),
    ("`never", lambda: Constraints(never=[True, False])),
    ("maximum weight is of type dict", lambda: Mandate(max_weight={"A": 0.2})),
    ("`current` is of type list", lambda: Mandate(current=[0.5, 0.5])),
    ("`groups", lambda: Mandate(groups={"Tech": ["AMD"]})),
    ("`exposures`", lambda: Mandate(exposures=Exposure("beta", {}))),
    ("`values`", lambda: Exposure("beta", [1, 2])),
    ("`assets`", lambda: Group("Tech", 0.3)),
    ("`names`", lambda: estimate_market(PERCENT, 252)),
    ("`risk_free`", lambda: estimate_market(PERCENT, risk_free=PERCENT["KO"])),
    ("`covariance`", lambda: estimate_market(PERCENT, covariance=np.eye(20))),
]


@pytest.mark.parametrize(("message", "call"), WRONG)
def test_a_wrong_type_is_named(message, call):
    with pytest.raises(TypeError, match=message) as error:
        call()
    assert isinstance(error.value, EngineError)


def test_numpys_numbers_are_numbers():
    setting = Setting(MaxReturn(np.float32(15)), np.array(0.0), np.int64(3), 0.0)
    assert solve(MARKET, setting).holdings == pytest.approx(solve(MARKET, THREE).holdings)


def test_reprs_are_short_and_tell_an_unfinished_search_from_a_proof():
    dense = Setting(MaxReturn(15))
    unfinished = optimise(sharpe_path(MARKET, time_limit=0), replace(dense, max_assets=8))
    limited = open_search(MARKET, Constraints(mandate=Mandate(max_weight=0.2)), dense).path()
    for result in (MARKET, solve(MARKET, dense), sharpe_path(MARKET), limited, unfinished):
        assert len(repr(result)) < 220
    assert f"not proven, gap {unfinished.gap:.2%}" in repr(unfinished)
    assert repr(sharpe_path(MARKET)).endswith("20 of 20 sizes proven>")


@pytest.mark.parametrize("name", sorted(set(engine.__all__) - {"UnitsWarning", "SharpePath"}))
def test_an_exported_name_describes_every_parameter(name):
    exported = getattr(engine, name)
    assert [p for p in inspect.signature(exported).parameters if p not in exported.__doc__] == []
