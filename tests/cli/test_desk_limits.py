"""Bounds, groups, exposures and trades, from an asset table to the answer and its refusals."""

import pytest

FUND = ["sample", "--assets", "AAPL,GE,KO,LLY,XOM", "--risk-budget", "30", "--fully-invested"]
TABLE = """asset,sector,region,current weight,lower bound,upper bound,score
AAPL,Tech,West,40,,,1
GE,Industry,East,30,0,,2
KO,Staples,South,20,15,,9
LLY,Health,East,10,,25,3
XOM,Energy,South,0,-5,,
"""


@pytest.fixture
def solve(command, tmp_path):
    (file := tmp_path / "assets.csv").write_text(TABLE)
    return lambda *flags, name="solve": command(name, *FUND, "--asset-table", file, *flags)


def test_bounds_are_signed_and_always_apply(solve):
    free, bounded = solve("--ignore-asset-limits")["weights"], solve("--max-assets", "2")["weights"]
    assert free["GE"] < 0 < 0.25 < free["LLY"]
    assert bounded["KO"] >= 0.15 - 1e-8
    assert solve()["weights"].get("GE", 0) == 0
    assert solve()["weights"]["LLY"] == pytest.approx(0.25)


def test_any_text_column_groups_assets(solve):
    weights = solve("--group", "south.=70:")["weights"]
    assert weights["KO"] + weights["XOM"] == pytest.approx(0.7)


def test_each_limit_has_a_cost(solve):
    answer = solve("--max-trades", "3", "--exposure", "score=5:")
    costs = {each["restriction"]: each for each in answer["restrictions"]}
    for limit, others in {
        "At most 3 traded": ["--exposure", "score=5:"],
        "Exposure to score of at least 5": ["--max-trades", "3"],
    }.items():
        gain = answer["objective"] - solve(*others)["objective"]
        assert costs[limit]["return_cost"] == pytest.approx(gain, abs=1e-5)
        assert gain > 0.01
    assert any("No score, so counted as 0" in note and "XOM" in note for note in answer["notes"])


def test_a_conflict_names_its_limits_and_a_change_that_works(solve):
    message = solve("--max-trades", "1", "--exposure", "score=5:", "--ignore-asset-limits")
    assert "at most 1 traded" in message.lower()
    assert "--max-trades 2" in message


def test_the_held_out_test_keeps_to_exposures_but_not_to_trades(solve):
    def held_out(*flags):
        return solve(*flags, "--ignore-asset-limits", name="validate")["sizes"][-1]

    assert held_out("--max-trades", "0") == pytest.approx(held_out())  # it rests on the holdings
    assert held_out("--exposure", "score=7:")["held_out_sharpe"] != held_out()["held_out_sharpe"]
