"""A market from a matrix with means, however a textbook lays it out."""

import io

import numpy as np
import pandas as pd
import pytest

from data import DataError
from data.cleaning import clean
from data.common import Cleaning, Reading, UnclearError
from data.reading import File, read_files

MEAN = {"Bonds": 4, "Stocks": 8, "Gold": 5}
COVARIANCE = [[36, 21.6, 9], [21.6, 324, -27], [9, -27, 225]]
TEXTBOOK = """,Mean,Volatility,Bonds,Stocks,Gold
Bonds,4,6,1,0.2,0.1
Stocks,8,18,0.2,1,-0.1
Gold,5,15,0.1,-0.1,1
"""
BARE = ",Bonds,Stocks,Gold\nBonds,36,21.6,9\nStocks,21.6,324,-27\nGold,9,-27,225\n"
LAYOUTS = {
    "columns beside correlations": ("percent", TEXTBOOK),
    "a row below": ("percent", BARE + "Expected return,4,8,5\n"),
    "rows in another order and case": (
        "percent",
        "Asset,Bonds,Stocks,Gold,E(r)\ngold,9,-27,225,5\nBONDS,36,21.6,9,4\nStocks,21.6,324,-27,8",
    ),
    "lower triangle in fractions": (
        "fraction",
        ",Bonds,Stocks,Gold\nmu,.04,.08,.05\nBonds,.0036\nStocks,.00216,.0324\n"
        "Gold,.0009,-.0027,.0225",
    ),
    "upper triangle, no diagonal, decimal commas and signs": (
        "fraction",
        "Table 7.1\n\n;Bonds;Stocks;Gold\nBonds;-;0,2;0,1\nStocks;;-;-0,1\nGold;;;-\n"
        "Std. dev.;6%;18%;15%\nMean;4,0%;8,0%;5,0%",
    ),
    "zeros for a triangle": (
        "percent",
        ",Bonds,Stocks,Gold,mean\nBonds,36,0,0,4\nStocks,21.6,324,0,8\nGold,9,-27,225,5",
    ),
    "a table of its own, in another order": (
        "mixed",
        "Asset,Return,Risk\nGold,5,15\nBonds,4,6\nStocks,8,18\n\nAsset,Bonds,Stocks,Gold\n"
        "Bonds,.0036,.00216,.0009\nStocks,.00216,.0324,-.0027\nGold,.0009,-.0027,.0225",
    ),
    "variances, and correlations in percent": (
        "percent",
        ",Bonds,Stocks,Gold,Variance,Average\nBonds,100,20,10,36,4\nStocks,20,100,-10,324,8\n"
        "Gold,10,-10,100,225,5",
    ),
    "labels last, and a row of units": (
        "percent",
        "Bonds,Stocks,Gold,Mean,Asset\n,,,% p.a.,\n36,21.6,9,4,Bonds\n21.6,324,-27,8,Stocks\n"
        "9,-27,225,5,Gold",
    ),
    "no corner": ("percent", BARE[1:] + "mean,4,8,5"),
    "labels across only": (
        "percent",
        "Bonds,Stocks,Gold,Mean\n36,21.6,9,4\n21.6,324,-27,8\n9,-27,225,5",
    ),
}


def read(*contents, moments="percent", frequency="yearly", **cleaning):
    files = [File("m.csv", x.encode() if isinstance(x, str) else x) for x in contents]
    reading = Reading(moments=moments, frequency=frequency)
    return clean(read_files(files, reading), Cleaning(**cleaning))


def assert_textbook(table):
    assert table.names == tuple(MEAN)
    assert table.n_periods == 0
    assert not table.cautions
    np.testing.assert_allclose(table.moments.mean, list(MEAN.values()))
    np.testing.assert_allclose(table.moments.covariance, COVARIANCE)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_is_asked_about_and_gives_the_same_market(layout):
    units, text = LAYOUTS[layout]
    for unstated in ("moments", "frequency"):
        with pytest.raises(UnclearError) as question:
            read(text, **{"moments": units, unstated: None})
        assert question.value.option == unstated
    assert_textbook(read(text, moments=units))


def test_means_may_be_in_another_file_or_sheet():
    assert_textbook(read("Asset,Mean\nStocks,8\nGold,5\nBonds,4", BARE))
    with pd.ExcelWriter(workbook := io.BytesIO()) as writer:
        pd.Series(MEAN, name="Mean").to_excel(writer, sheet_name="Means")
        pd.DataFrame(COVARIANCE, list(MEAN), list(MEAN)).to_excel(writer, sheet_name="Risk")
    assert_textbook(read(workbook.getvalue()))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BARE.replace("Stocks,21.6", "Stocks,61.2"), "not symmetric: Bonds and Stocks"),
        (BARE.replace("\nGold", "\nGlod"), "no row for .Gold.*no column for .Glod"),
        (BARE + "Gold,9,-27,200", "Gold.* labels two rows"),
        (BARE.replace("21.6", ""), "no figure for Bonds and Stocks"),
        (BARE.replace("324", "3z4"), "3z4.*not a number"),
        (BARE.replace("324", "-324"), "no positive variance for Stocks"),
        (BARE.replace("21.6", "216"), "variance of zero or less"),
        (BARE + "Volatility,.06,.18,.15", "Choose other units"),
        (BARE + "Mean,4,8,5\nMedian return,3,7,4", "Delete one"),
        ("Correlations\n" + BARE, "diagonal is not all 1"),
        (TEXTBOOK.replace("Volatility", "Beta"), "headed “volatility”"),
        (TEXTBOOK.replace(",18,", ",,"), "no positive number for Stocks"),
        ("Date,A,B\n2020-01-01,1,2\n2020-01-02,2,3\n2020-01-03,2,4", "No covariance"),
    ],
    ids=lambda text: text[-20:],
)
def test_a_faulty_matrix_is_refused_with_its_cause(text, message):
    with pytest.raises(DataError, match=message):
        read(text)


def test_what_is_changed_or_implausible_is_said():
    assert "averaged" in read(BARE.replace("Stocks,21.6", "Stocks,22")).notes[0]
    assert "Beta" in read(BARE + "Beta,0.1,1,0").notes[0]
    assert "1,500% a year" in read(TEXTBOOK, moments="fraction").cautions[0].problem
    assert "Check the units" in read(BARE + "Mean,.04,.08,.05").cautions[0].problem


def test_assets_can_be_chosen_but_rows_cannot():
    table = read(TEXTBOOK, drop=("Stocks",))
    np.testing.assert_allclose(table.moments.covariance, [[36, 9], [9, 225]])
    assert table.moments.mean.tolist() == [4, 5]
    with pytest.raises(DataError, match="no rows"):
        read(TEXTBOOK, resample="monthly")


def test_the_digest_covers_the_moments():
    texts = TEXTBOOK, TEXTBOOK.replace(",8,", ",9,"), TEXTBOOK.replace(",18,", ",19,")
    assert len({read(text).digest for text in texts}) == 3


def test_a_triangle_with_no_header_is_not_taken_for_returns():
    text = "Bonds,36\nStocks,21.6,324\nGold,9,-27,225"
    with pytest.raises(UnclearError, match="covariance"):
        read(text, moments=None)
    np.testing.assert_allclose(read(text).moments.covariance, COVARIANCE)
