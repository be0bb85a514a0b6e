"""Implied means, equal Sharpe ratios and views, against textbook results."""

import numpy as np
import pandas as pd
import pytest

from sparse_frontier import data
from sparse_frontier.engine import EngineError
from sparse_frontier.study.options import Views
from sparse_frontier.study.posing.views import build_views

PLAIN = ["--risk-budget", "10", "--assets", "KO,PG,XOM,MSFT"]


def shares(weights):
    return {name: weight / sum(weights.values()) for name, weight in weights.items()}


def test_implied_means_give_back_the_markets_weights(command, tmp_path):
    (caps := tmp_path / "caps.csv").write_text("asset,market cap\nKO,10\nPG,20\nXOM,30\nMSFT,40")
    flags = [*PLAIN, "--mean", "implied", "--asset-table", caps, "--market-premium", "4"]
    answer = command("solve", "sample", *flags, "--risk-free", "1")
    assert shares(answer["weights"]) == pytest.approx(
        {"KO": 0.1, "PG": 0.2, "XOM": 0.3, "MSFT": 0.4}
    )
    assert answer["expected_return"] == pytest.approx(1 + 4 * (1 - answer["cash"]))
    assert any("hindsight" in note for note in command("backtest", "sample", *flags)["notes"])


def test_equal_sharpe_ratios_give_the_most_diversified_portfolio(command):
    """Which has the same correlation with every asset (Choueifaty and Coignard, 2008)."""
    weights = command("solve", "sample", *PLAIN, "--mean", "equal-sharpe")["weights"]
    table = data.load_sample(assets=list(weights))
    earned = table.returns @ [weights[name] for name in table.names]
    assert np.ptp(np.corrcoef(earned, table.returns.T)[0, 1:]) < 1e-9


def test_a_certain_view_holds_exactly_and_stops_tests_on_history(command):
    flags = ["--risk-budget", "10", "--risk-free", "1", "--view", "KO = 7 @ 100"]
    answer = command("solve", "sample", *flags, "--never", "PG", "--assets", "KO,PG")
    assert answer["expected_return"] == pytest.approx(1 + 6 * answer["weights"]["KO"])
    for name in ("backtest", "validate"):
        assert "cannot be" in command(name, "sample", *flags)


def test_idzoreks_example(command, shared):
    published = pd.read_csv(shared / "reference" / "idzorek.csv", index_col=0)
    flags = [shared / "data" / "idzorek_covariance.csv", "--moments", "fraction"]
    flags += ["--frequency", "yearly", "--asset-table", shared / "data" / "idzorek_assets.csv"]
    flags += ["--mean", "implied", "--market-premium", "3", "--risk-budget", "10"]
    views = [
        "--view=Intl Dev Equity = 5.25",
        "--view=Intl Bonds - US Bonds = 0.25",
        "--view=0.9*US Large Growth + 0.1*US Small Growth - 0.9*US Large Value "
        "- 0.1*US Small Value = 2",
    ]
    weights = shares(command("solve", *flags, *views)["weights"])
    assert weights == pytest.approx(shares(published["weight"].to_dict()), abs=1e-3)
    for name, row in published.iterrows():
        others = ",".join(published.index.drop(name))
        for more, mean in (([], row["implied"]), (views, row["with_views"])):
            alone = command("solve", *flags, *more, "--never", others)
            assert alone["expected_return"] / alone["weights"][name] == pytest.approx(
                mean, abs=0.011
            )


NAMES = ("BRK-B", "BRK", "B", "US Bonds", "3M")


@pytest.mark.parametrize(
    ("text", "coefficients", "value", "confidence"),
    [
        ("BRK-B = 5", {"BRK-B": 1}, 5, 0.5),
        ("BRK - B = −2% @ 80%", {"BRK": 1, "B": -1}, -2, 0.8),
        ("0.5*us bonds+.5 × 3M - BRK-B=1@0", {"US Bonds": 0.5, "3M": 0.5, "BRK-B": -1}, 1, 0),
    ],
)
def test_a_view_is_read_as_it_is_meant(text, coefficients, value, confidence):
    [view] = build_views([Views().parse(text)], NAMES)
    assert (dict(view.coefficients), view.value, view.confidence) == (
        coefficients,
        value,
        confidence,
    )


@pytest.mark.parametrize(
    ("text", "cause"), [("BRKK = 5", "Did you mean BRK"), ("B - B = 1", "cancel")]
)
def test_a_view_that_cannot_be_read_says_why(text, cause):
    with pytest.raises(EngineError, match=cause):
        build_views([Views().parse(text)], NAMES)


def test_an_answer_that_rests_on_a_cash_rate_of_zero_says_so(command, tmp_path):
    returns = np.random.default_rng(0).normal([0.01, 0.04], [0.05, 1], (500, 2))
    dates = pd.bdate_range("2020-01-01", periods=500, name="Date")
    prices = pd.DataFrame(100 * (1 + returns / 100).cumprod(axis=0), dates, ["BILLS", "STOCKS"])
    prices.to_csv(file := tmp_path / "funds.csv")

    def warned(*flags):
        return any("risk-free rate of 0" in note for note in command("solve", *flags)["notes"])

    assert warned(file, "--risk-budget", "1")
    assert not warned(file, "--risk-budget", "1", "--risk-free", "2")
    assert not warned("sample", "--risk-budget", "15")
