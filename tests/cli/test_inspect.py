import json

import pytest

import cli
from tests.data.made_up import made_up_prices, percent_returns

PRICES = made_up_prices()


@pytest.fixture
def inspect(tmp_path, capsys):
    def run(text, *options):
        (tmp_path / "file.csv").write_text(text)
        status = cli.main(["inspect", str(tmp_path / "file.csv"), "--json", *options])
        printed = capsys.readouterr()
        return json.loads(printed.out) if status == 0 else (status, printed.out, printed.err)

    return run


def test_means_are_per_year_or_per_period(inspect):
    daily = dict(zip(PRICES, percent_returns(PRICES).mean(axis=0), strict=True))
    assert inspect(PRICES.to_csv()) == {
        "assets": 3,
        "periods": 39,
        "first": "2023-01-03",
        "last": "2023-02-24",
        "kind": "prices",
        "periods_per_year": 252,
        "mean": pytest.approx({name: 252 * mean for name, mean in daily.items()}),
        "notes": [],
    }
    assert inspect(PRICES.to_csv(), "--per", "period")["mean"] == pytest.approx(daily)


def test_no_yearly_mean_is_made_up_without_a_frequency(inspect):
    text = PRICES.to_csv(index=False)
    result = inspect(text)
    assert (result["periods_per_year"], set(result["mean"].values())) == (None, {None})
    assert "--frequency" in result["notes"][-1]
    weekly = inspect(text, "--frequency", "weekly")["mean"]["AAA"]
    assert weekly == pytest.approx(52 * percent_returns(PRICES.AAA).mean())


def test_a_question_names_the_flag_that_answers_it(inspect):
    text = PRICES[:8].to_csv(date_format="%d/%m/%Y")
    status, out, err = inspect(text)
    assert (status, out) == (2, "")
    assert "--date-order" in err
    assert inspect(text, "--date-order", "day-first")["last"] == "2023-01-11"


def test_cleaning_flags_apply_and_shrinkage_is_noted(inspect):
    result = inspect(PRICES.to_csv(), "--end", "2023-01-05")
    assert result["periods"] == 3
    assert "Ledoit" in result["notes"][-1]
    assert list(inspect(PRICES.to_csv(), "--drop", "BBB")["mean"]) == ["AAA", "CCC"]


def test_the_sample_as_text(capsys):
    assert cli.main(["inspect", "sample", "--resample", "monthly"]) == 0
    assert "20 assets, 119 returns" in capsys.readouterr().out


def test_the_advice_on_lost_history_works(inspect):
    text = PRICES.assign(BBB=PRICES.BBB[:25]).to_csv()
    (caution,) = inspect(text)["cautions"]
    result = inspect(text, *caution.partition("pass ")[2].rstrip(".").split())
    assert (result["periods"], list(result["dropped"])) == (39, ["BBB"])


def test_the_layout_can_be_named_by_flags(inspect):
    long = PRICES.stack().rename_axis(["a", "b"]).rename("c").to_csv()
    flags = ["--header-row", "1", "--date-column", "a", "--key-column", "2"]
    assert inspect(long, *flags)["mean"] == inspect(PRICES.to_csv())["mean"]
    assert "--key-column with one of: a, b, c" in inspect(long, "--key-column", "z")[2]


def test_naming_an_asset_that_cleaning_dropped_says_why(tmp_path, capsys):
    PRICES.assign(LATE=PRICES.AAA[30:]).to_csv(path := tmp_path / "file.csv")
    assert cli.main(["solve", str(path), "--risk-budget", "15", "--always", "BBB,LATE"]) == 2
    assert "dropped LATE for covering less than 50%" in capsys.readouterr().err
