"""Each flag reaches the engine, in every command that takes it."""

import json
from pathlib import Path

import pytest

import cli
from sparse_frontier import data
from sparse_frontier.study.options import Choices
from tests.wiring import expected
from tests.wiring.options import (
    ASSETS,
    COMMANDS,
    OPTIONS,
    START,
    TESTED_APART,
    USUAL,
    asset_table_csv,
    on_each,
)


@pytest.fixture
def run(capsys, tmp_path):
    facts = tmp_path / "assets.csv"
    facts.write_text(asset_table_csv())

    def run(command, choices, status=0):
        arguments = [command, "sample", "--json"]
        for name, value in ({"start": START, "assets": ASSETS} | choices).items():
            if command == "path" and name in USUAL and not expected.by_solver(choices):
                continue
            arguments.append(f"--{name.replace('_', '-')}")
            if name == "asset_table":
                arguments.append(str(facts))
            elif value is not True:
                arguments.append(",".join(value) if isinstance(value, list) else str(value))
        assert cli.main(arguments) == status
        return json.loads(capsys.readouterr().out or "null")

    return run


def path_figures(choices):
    path = expected.path(choices)
    return [path.sharpe[k] for k in path.sizes]


def solve_figures(choices):
    portfolio = expected.portfolio(choices)
    return [portfolio.objective, portfolio.expected_return, *portfolio.weights]


def backtest_figures(choices):
    wealth = expected.wealth(choices)
    return [100 * (wealth[-1] ** (expected.DAYS / wealth.size) - 1)]


EXPECTED = {"path": path_figures, "solve": solve_figures, "backtest": backtest_figures}
PRINTED = {
    "path": lambda answer: [size["sharpe"] for size in answer["sizes"]],
    "solve": lambda answer: [
        answer["objective"],
        answer["expected_return"],
        *(answer["weights"].get(name, 0) for name in ASSETS),
    ],
    "backtest": lambda answer: [answer["strategies"]["robust"]["compound_return"]],
}


@on_each(COMMANDS)
def test_an_option_reaches_the_engine(run, route, option):
    # A mandate's weights come from an iterative solver, and the paper's from a formula.
    error = {"rel": 1e-4, "abs": 1e-7} if expected.by_solver(option.chosen) else {"rel": 1e-8}
    figures = pytest.approx(EXPECTED[route](option.chosen), **error)
    assert EXPECTED[route](option.without) != figures, "Choose a value that changes the answer."
    assert PRINTED[route](run(route, option.chosen)) == figures


PROVEN = {
    "path": lambda answer: all(size["proven"] for size in answer["sizes"]),
    "solve": lambda answer: answer["proven"],
    "backtest": lambda answer: answer["unproven"] == 0,
}


@pytest.mark.parametrize("command", sorted(COMMANDS))
def test_the_time_limit_reaches_the_search(run, command):
    choices = USUAL | {"assets": list(data.load_sample().names), "beta": 0.2}
    assert PROVEN[command](run(command, choices | {"time_limit": "inf"}))
    assert not PROVEN[command](run(command, choices | {"time_limit": 0}))


@pytest.mark.parametrize("command", ["solve", "backtest"])
def test_the_method_and_its_drop_rate_reach_the_search(run, command):
    paper = USUAL | {"method": "paper"}
    exact = pytest.approx(EXPECTED[command](USUAL), rel=1e-8)
    assert PRINTED[command](run(command, paper)) == exact
    assert PRINTED[command](run(command, paper | {"drop_rate": 0.8})) != exact
    run(command, paper | {"long_only": True}, status=2)  # which only the exact search takes


def test_each_cell_of_the_grid_is_the_backtest_of_its_setting(run):
    grid = run("backtest", USUAL | {"betas": ["0.1", "12"], "gammas": ["0.1", "0.5"]})["grid"]
    cells = {(cell["beta"], cell["gamma"]): cell["robust"]["compound_return"] for cell in grid}
    assert cells == {
        (beta, gamma): pytest.approx(backtest_figures(USUAL | {"beta": beta, "gamma": gamma})[0])
        for beta in (0.1, 12)
        for gamma in (0.1, 0.5)
    }


def test_every_declared_option_has_a_row_that_changes_an_answer():
    """So an option that is declared and never used fails one test or the other."""
    covered = {option.name for option in OPTIONS if option.routes} | TESTED_APART.keys()
    assert Choices.declared().keys() - covered == set()
    for name, test in TESTED_APART.items():
        file, _, function = test.partition("::")
        source = (Path(__file__).parents[1] / file).read_text("utf-8")
        body = source.partition(f"def {function}(")[2].partition("\ndef ")[0]
        assert name in body.replace("-", "_"), name
