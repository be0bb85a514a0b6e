"""The equal-weighted benchmark, and means that are what they are said to be."""

import numpy as np
import pandas as pd
import pytest

from tests.data.made_up import made_up_prices

TRACKER = ["--least-risk", "--long-only", "--max-assets", "2"]
RULES = ["--window", "40", "--hold", "20"]


@pytest.fixture
def prices():
    return made_up_prices(201, list("ABCDE"))


@pytest.fixture
def saved(tmp_path):
    def save(prices):
        prices.to_csv(tmp_path / "prices.csv")
        return tmp_path / "prices.csv"

    return save


def index_returns(prices):
    """Of one dollar in each asset at the start of each quarter, or when it lists."""
    returns, quarter = [], None
    for before, today in zip(prices.index, prices.index[1:], strict=False):
        if today.quarter != quarter:
            quarter, dollars = today.quarter, pd.Series(1.0, prices.columns)
        growth = (prices.loc[today] / prices.loc[before]).dropna()
        opening = dollars[growth.index]
        dollars[growth.index] = opening * growth
        returns.append(dollars[growth.index].sum() / opening.sum() - 1)
    return np.array(returns)


@pytest.mark.parametrize("name", ["equal", "equal-weights", "Equal-weighted index"])
def test_tracking_error_is_against_the_equal_weighted_index(command, saved, prices, name):
    answer = command("solve", saved(prices), *TRACKER, "--benchmark", name)
    weights = pd.Series(answer["weights"])
    active = prices.pct_change()[1:][weights.index] @ weights - index_returns(prices)
    assert answer["volatility"] == pytest.approx(100 * active.std() * 252**0.5)
    assert answer["benchmark"] == "Equal-weighted index"
    assert not any("singular" in note or "conditioned" in note for note in answer["notes"])


def test_the_index_follows_a_changing_universe(command, saved, prices):
    prices.iloc[:75, 4] = prices.iloc[130:, 0] = np.nan
    flags = [saved(prices), *TRACKER, *RULES, "--changing-universe", "--benchmark"]
    growth = np.prod(1 + index_returns(prices)[40:]) ** (252 / 160)
    index = command("backtest", *flags, "equal")["benchmark"]
    assert index["compound_return"] == pytest.approx(100 * (growth - 1))

    refusal = command("backtest", *flags, "A")
    assert "The benchmark, A, has no return in 71 days" in refusal
    assert "--benchmark 'Equal-weighted index'" in refusal


def test_a_backtest_that_fails_names_its_benchmark(command, saved, prices):
    assert "Benchmark: C." in command("backtest", saved(prices), *TRACKER, "--benchmark", "C")


def test_inspect_shows_the_means_that_were_asked_for(command, saved, prices):
    covariance = prices.pct_change().cov().to_numpy()
    betas = 5 * covariance.sum(axis=1) / covariance.sum()
    flags = ["--mean", "implied", "--market-premium", "6", "--risk-free", "1"]
    means = command("inspect", saved(prices), *flags)["mean"]
    assert list(means.values()) == pytest.approx(1 + 6 * betas)
    with_view = command("inspect", saved(prices), "--view", "A=7@100")
    assert with_view["mean"]["A"] == pytest.approx(7)
    assert (
        "The means shown are the data's own."
        in (command("inspect", saved(prices), "--mean", "given")["notes"])
    )


@pytest.mark.parametrize(
    ("views", "contradict"),
    [
        (["A=5@100", "A=9@100", "D=1@100"], True),
        (["A-B=2@100", "B-C=2@100", "A-C=1@100"], True),
        (["A-B=2@100", "B-C=2@100", "A-C=4@100"], False),
        (["A=0@100", "A=9@99"], False),
    ],
)
def test_certain_views_that_cannot_all_hold_are_named(command, saved, prices, views, contradict):
    flags = [f"--view={view}" for view in views]
    notes = command("solve", saved(prices), "--risk-budget", "10", *flags)["notes"]
    warnings = [note for note in notes if "contradict" in note]
    assert len(warnings) == contradict
    assert not any("D is" in warning for warning in warnings)
