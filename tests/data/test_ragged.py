"""History that a few assets cost the rest, and assets that are not worth holding as such."""

import numpy as np
import pytest

from data.common import UnclearError
from tests.data.made_up import cleaned, made_up_prices, note_with, percent_returns

NAMES = list("ABCDEFGHIJKL")


def without(**spans):
    prices = made_up_prices(200, NAMES)
    for name, span in spans.items():
        prices.loc[prices.index[span], name] = np.nan
    return prices


@pytest.mark.parametrize(
    ("spans", "dropped", "first_row"),
    [
        ({"C": slice(190, None)}, "C", 0),
        ({"A": slice(80), "B": slice(80), "D": slice(10)}, "AB", 10),
        ({"E": slice(50, 120), "F": slice(30, 33)}, "E", 0),
    ],
)
def test_the_fewest_assets_go_and_the_default_offers_just_that(spans, dropped, first_row):
    prices = without(**spans)
    table = cleaned(prices, ragged="drop-assets")
    expected = percent_returns(prices.drop(columns=list(dropped)).ffill()[first_row:])
    np.testing.assert_allclose(table.returns, expected, atol=1e-10)
    assert (set(table.dropped), table.cautions) == (set(dropped), ())
    default = cleaned(prices)
    (caution,) = default.cautions
    assert default.n_assets == 12 and caution.remedy == {"ragged": "drop-assets"}
    assert f"keep {len(expected)} rows" in caution.action


def test_a_small_loss_and_a_holiday_at_the_end_cost_no_asset_and_no_caution():
    prices = without(A=slice(15), B=slice(199, None))
    assert cleaned(prices).cautions == ()
    assert cleaned(prices, ragged="drop-assets").digest == cleaned(prices).digest


def test_a_loss_that_few_assets_cannot_mend_is_still_told():
    table = cleaned(without(**dict.fromkeys("ABCDEFG", slice(60))), ragged="drop-assets")
    (caution,) = table.cautions
    assert (table.n_assets, caution.remedy) == (12, {})
    assert "60 of 199 rows" in caution.problem


def test_no_overlap_names_every_cause_and_its_remedy_works():
    prices = without(A=slice(80), B=slice(120, None), C=slice(70, 130))
    with pytest.raises(UnclearError, match=r"B \(until .*A \(from .*C \(gaps of 61") as asked:
        cleaned(prices)
    assert cleaned(prices, **{asked.value.option: asked.value.choices[0]}).n_periods == 199


@pytest.mark.parametrize("rate", [np.linspace(0.01, 0.02, 199), np.linspace(-0.002, 0.01, 199)])
def test_an_interest_rate_is_not_an_asset_but_a_calm_fund_is(rate):
    returns = 100 * without().pct_change()[1:][["A", "B", "C"]]
    returns = returns.assign(C=returns.C / 20, RATE=rate)
    table = cleaned(returns, "percent")
    assert table.names == ("A", "B", "C") and note_with(table, "RATE looks like cash")
    assert cleaned(returns, "percent", assets=("A", "RATE")).names == ("A", "RATE")


def test_tickers_of_distant_exchanges_get_the_offer_of_weekly_returns():
    prices = made_up_prices(names=["SAP.DE", "7203.T", "BP.L"])
    (caution,) = cleaned(prices).cautions
    assert cleaned(prices, **caution.remedy).cautions == ()
    assert cleaned(prices, drop=("7203.T",)).cautions == ()


def test_demeaned_returns_get_a_caution():
    returns = 100 * without().pct_change()[1:]
    assert cleaned(returns, "percent").cautions == ()
    assert "mean return is zero" in cleaned(returns - returns.mean(), "percent").cautions[0].problem
