import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import cli
from sparse_frontier import Study
from sparse_frontier.study.evidence.recipes import standard_recipes
from sparse_frontier.study.options import Choices
from sparse_frontier.study.sharing.scenario import write_scenario
from tests.wiring import expected
from tests.wiring.options import ASSETS, START

DATA = ["sample", "--start", START, "--assets", ",".join(ASSETS)]
OWN = [*DATA, "--risk-budget", "15", "--gamma", "0.1", "--max-assets", "3"]
QUICK = ["--resamples", "4", "--time-limit", "inf"]


def rows_of(answer):
    return {row["name"]: row for row in answer["recipes"]}


@pytest.mark.parametrize(
    ("name", "flags"),
    [("Your settings", []), ("Long only", ["--long-only"])],
)
def test_a_row_is_what_the_other_commands_give(command, name, flags):
    row = rows_of(command("compare", *OWN, *QUICK))[name]
    solved, held_out = command("solve", *OWN, *flags), command("validate", *OWN, *flags)
    walked = command("backtest", *OWN, *flags, "--hold", "63", "--cost", "10")["strategies"]
    assert row["weights"] == pytest.approx(solved["weights"])
    assert row["fitted_sharpe"] == pytest.approx(solved["sharpe"])
    assert row["held_out_sharpe"] == pytest.approx(held_out["sizes"][-1]["held_out_sharpe"])
    assert row["backtest"] == pytest.approx(walked["robust"])
    assert row["proven"]


def test_every_row_keeps_the_mandate_and_the_number_of_holdings(command):
    flags = ["--fully-invested", "--long-only", "--max-weight", "40", "--risk-budget", "25"]
    answer = command("compare", *OWN, *QUICK, *flags)
    assert len(answer["recipes"]) >= 8
    for row in answer["recipes"]:
        weights = list(row["weights"].values())
        assert (len(weights), sum(weights)) == (3, pytest.approx(1)), row["name"]
        assert 0 < min(weights) <= max(weights) < 0.4 + 1e-8
    equal = expected.table().returns.mean(axis=1)
    assert answer["equal_weights_sharpe"] == pytest.approx(
        252**0.5 * equal.mean() / equal.std(ddof=1)
    )


def test_a_tracker_is_judged_by_its_tracking_error(command):
    flags = ["--least-risk", "--benchmark", "SP500", "--long-only", "--max-assets", "4"]
    answer = command("compare", *DATA, *flags, *QUICK)
    assert {row["aim"] for row in answer["recipes"]} == {"risk"}
    assert "tracking error" in answer["verdict"]


def test_a_scenario_is_a_row_and_one_with_views_is_not_tested(command, tmp_path):
    for name, more in {
        "calm": {},
        "hopeful": {"view": Choices.declared()["view"].kind.read(["KO=9"])},
    }.items():
        choices = Choices(risk_budget=5.0, gamma=0.0, beta=0.0, max_assets=1, **more)
        (tmp_path / f"{name}.json").write_text(write_scenario(choices, expected.table()))
    files = [f"--recipe={tmp_path / name}.json" for name in ("calm", "hopeful")]
    rows = rows_of(command("compare", *OWN, *QUICK, *files))
    assert (len(rows["calm"]["weights"]), rows["calm"]["fitted_volatility"]) == (
        1,
        pytest.approx(5),
    )
    assert rows["hopeful"]["held_out_sharpe"] is None
    assert rows["hopeful"]["problem"]
    assert "cannot be read" in command("compare", *OWN, "--recipe", tmp_path / "absent.json")


@pytest.mark.slow
def test_a_dask_cluster_gives_identical_results(command):
    pytest.importorskip("distributed", reason="Dask is an optional extra")
    # Dask's workers import the main module, which in this process may be a page under test.
    remote = [sys.executable, cli.__file__, "compare", *OWN, *QUICK, "--json", "--dask", "local"]
    printed = subprocess.run([*remote, "--workers", "2"], capture_output=True, check=True).stdout
    assert json.loads(printed) | {"seconds": 0} == command("compare", *OWN, *QUICK) | {"seconds": 0}


def test_programs_know_a_strategy_by_its_name_and_readers_by_its_label(tmp_path):
    """Two calm assets have the only edge, which minimum risk finds in every fold."""
    noise = np.random.default_rng(3).normal(size=(600, 6))
    returns = noise * [0.3, 0.3, 4, 4, 4, 4] + [0.1, 0.1, 0, 0, 0, 0]
    frame = pd.DataFrame(returns, pd.bdate_range("2020-01-01", periods=600), list("ABCDEF"))
    others = [name for name in standard_recipes(Choices(), 2) if name != "Min risk"]
    choices = Choices(risk_budget=15.0, max_assets=2, hidden_recipes=tuple(others))
    (tmp_path / "saved.json").write_text(write_scenario(choices, expected.table()))
    with pytest.warns(UserWarning, match="other data"):
        study = Study.from_scenario(tmp_path / "saved.json", frame, kind="percent")
        found = study.compare(resamples=0)
    answer = found.to_dict()
    labels = {row["name"]: row["label"] for row in answer["recipes"]}
    assert labels == {"Your settings": "Your settings", "Least risk": "Min risk"}
    assert (answer["winner"], found.winner) == ("Least risk", "Min risk")
    assert "Min risk" in found.table.index and "Least risk" not in str(found)
