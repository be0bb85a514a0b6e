"""Each option, once, through `Study`."""

from itertools import product

import pytest

from sparse_frontier.data import DataError
from sparse_frontier.engine import EngineError
from sparse_frontier.study.options import AssetFileOptions, Choices, RunOptions
from sparse_frontier.study.sharing.keywords import keyword_names
from tests.wiring import expected, routes
from tests.wiring.effects import EFFECTS
from tests.wiring.options import ASSETS, OPTIONS

# `Study` repeats its urgent notes as warnings, such as that the sample's prices are old.
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def expected_grid(choices):
    cells = product(*(choices.get(f"{name}s", [choices[name]]) for name in ("beta", "gamma")))
    return [expected.compound_return(choices | {"beta": b, "gamma": g}) for b, g in cells]


def solved(study):
    answer = study.solve()
    weights = answer.weights.reindex(ASSETS, fill_value=0)
    return [answer.portfolio.objective, answer.portfolio.expected_return, *weights]


def expected_solution(choices):
    portfolio = expected.portfolio(choices)
    return [portfolio.objective, portfolio.expected_return, *portfolio.weights]


# For each question, what a study answers, and what it should.
QUESTIONS = {
    "solve": (solved, expected_solution),
    "backtest": (
        lambda study: study.backtest().table.loc["robust", "compound_return"],
        expected.compound_return,
    ),
    "grid": (
        lambda study: [x["robust"]["compound_return"] for x in study.backtest().to_dict()["grid"]],
        expected_grid,
    ),
    "orders": (
        lambda study: list(
            study.solve().orders.set_index("asset")["shares"].reindex(ASSETS, fill_value=0)
        ),
        lambda choices: list(expected.shares_to_trade(choices)),
    ),
}


@pytest.mark.parametrize("option", OPTIONS, ids=str)
def test_an_option_gives_the_expected_answer(option):
    for question in option.questions:
        answer, expect = QUESTIONS[question]
        figures = expected.about(expect(option.chosen), option.chosen)
        assert expect(option.without) != figures, "Choose a value that changes the answer."
        assert answer(routes.study(option.chosen)) == figures, question


@pytest.mark.parametrize("effect", EFFECTS, ids=str)
def test_an_option_has_its_effect(effect):
    assert effect.observe(**{effect.name: effect.value}) == effect.outcome
    try:
        without = effect.observe()
    except (DataError, EngineError) as refusal:
        without = refusal
    assert without != effect.outcome, "Choose a value that changes the outcome."


def test_every_declared_option_has_a_row():
    """So an option that is declared and never used fails one test or another."""
    declared = {
        keyword_names(options).get(name, name)
        for options in (Choices, AssetFileOptions, RunOptions)
        for name in options.declared()
    }
    assert declared == {row.name for row in (*OPTIONS, *EFFECTS)}
