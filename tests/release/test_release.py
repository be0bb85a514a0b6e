"""What a release answered is still answered. Additions and new wording are allowed."""

import json
from pathlib import Path

import pytest

from sparse_frontier.study.tables import backtest as backtest_tables
from tests.release import command_cases, page_cases, python_cases
from tests.release.matching import ANY, EXACT, SOLVED, differences, missing

MANDATED = {
    *command_cases.MANDATED,
    *python_cases.MANDATED,
    *page_cases.MANDATED_LINKS,
    *page_cases.MANDATED_SCENARIOS,
}


def _without(key, unwanted):
    def corrected(answer):
        part = answer.get("json", answer)
        kept = [each for each in part[key] if not unwanted(each)]
        assert len(kept) == len(part[key]) - 1
        part[key] = kept

    return corrected


def _wider_errors_by_size(answer):
    for size in (answer.get("json") or {}).get("sizes", []):
        size["error"] = ANY
        size["like_best"] = size["like_best"] or ANY  # a wider error can only add to them


def _wider_errors_by_recipe(answer):
    for recipe in answer["json"]["recipes"]:
        recipe["sharpe_difference"]["error"] = recipe["volatility_difference"]["error"] = ANY
        if recipe["aim"] == "ratio":
            recipe["error"] = ANY
            recipe["volatility_difference"]["value"] = ANY  # these are not fully invested


def _card(before, now):
    def corrected(answer):
        answer["figures"][answer["figures"].index(before)] = now

    return corrected


def _without_estimated_shares(answer):
    """The same assets are traded the same way, and the sums of money follow from no count."""
    part = answer["json"]
    part["orders"] = [{key: each[key] for key in ("asset", "action")} for each in part["orders"]]
    del part["order_totals"]


# Wrong results of a release, by a part of their case. The rest of each answer still holds.
CORRECTED = {
    # The table has weights alone, from which shares were estimated.
    ("solve", "--max-trades 3 --min-trade 2"): _without_estimated_shares,
    # Against a benchmark, cash has no meaning, so that limit cannot be lifted.
    ("solve", "--benchmark SP500"): _without(
        "restrictions", lambda each: each["restriction"] == "Fully invested"
    ),
    # No fit holds four assets, and these were the figures of three.
    ("validate", "--max-weight 40"): _without("sizes", lambda each: each["k"] == 4),
    # With no target, γ plays no part, so there is no lowest expected return to show.
    ("portfolio", "least_risk=true&benchmark"): _without("figures", lambda each: each == "6.5%"),
    # Errors took no account of the folds sharing their rows, and volatilities none of cash.
    ("validate", ""): _wider_errors_by_size,
    ("compare", ""): _wider_errors_by_recipe,
    ("portfolio", "?uncertainty=diagonal&max_assets=4"): _card("0.94 ± 0.32", "0.94 ± 0.37"),
    ("portfolio", "?uncertainty=box&model=min-risk"): _card("0.89 ± 0.32", "0.89 ± 0.37"),
    # Its fits also took a risk budget that was suggested from the rows that judged them.
    ("portfolio", "fully_invested=true&max_weight=20"): _card("1.08 ± 0.32", "0.99 ± 0.35"),
    # These held-out fits also traded from today's holdings.
    ("portfolio", "max_turnover=120&max_group=45"): _card("1.23 ± 0.32", "1.17 ± 0.36"),
    ("portfolio", "trade_cost=50&asset_table"): _card("1.13 ± 0.32", "1.14 ± 0.36"),
    ("version 2", ""): _card("0.98 ± 0.32", "0.87 ± 0.34"),
}


def corrected(case, answer):
    for (start, part), correct in CORRECTED.items():
        if case.startswith(start) and part in case:
            correct(answer)
    return answer


def tolerance(case):
    return SOLVED if case in MANDATED else EXACT


def recorded(kind):
    rows = [
        pytest.param(case, corrected(case, answer), id=f"{file.stem} {case}")
        for file in sorted(Path(__file__).with_name("answers").glob("*.json"))
        for each, case, answer in json.loads(file.read_text("utf-8"))
        if each == kind
    ]
    assert rows, f"No {kind} is recorded."
    return pytest.mark.parametrize(("case", "answer"), rows)


@pytest.fixture
def _files(tmp_path, monkeypatch):
    command_cases.write_files(tmp_path)
    monkeypatch.chdir(tmp_path)


@recorded("command")
@pytest.mark.usefixtures("_files")
def test_command(case, answer):
    assert list(differences(answer, command_cases.run_command(case), "", tolerance(case))) == []


@recorded("call")
@pytest.mark.usefixtures("_files")
def test_call(case, answer):
    assert list(differences(answer, python_cases.run_call(case), "", tolerance(case))) == []


@recorded("name")
def test_exported_name(case, answer):
    assert case in python_cases.exported()
    now = python_cases.describe(case)
    assert set(answer["kind_of"]) <= set(now["kind_of"])
    assert_same_calls_work(answer["parameters"], now["parameters"])
    # A member may turn into a field, which is a parameter and need not be on the class.
    fields = {name for name, *_ in now["parameters"]}
    assert answer["members"].keys() <= now["members"].keys() | fields
    for member, parameters in answer["members"].items():
        assert_same_calls_work(parameters, now["members"].get(member, []))


def assert_same_calls_work(before, now):
    def positional(parameters):
        return [name for name, kind, *_ in parameters if kind == "POSITIONAL_OR_KEYWORD"]

    assert positional(now)[: len(positional(before))] == positional(before)
    optional = {name: default for name, _, required, default in now if not required}
    defaults = {name: default for name, _, required, default in before if not required}
    assert list(differences(defaults, optional)) == []
    assert {name for name, *_ in now} - optional.keys() <= {name for name, *_ in before}


@recorded("link")
@pytest.mark.slow
def test_link(case, answer, monkeypatch):
    # A strategy that only repeats another is hidden. Shown, it must have its recorded figures.
    monkeypatch.setattr(backtest_tables, "repeated_strategies", lambda backtest: [])
    assert_same_page(answer, page_cases.follow(case), tolerance(case))


@recorded("scenario")
@pytest.mark.slow
def test_scenario(case, answer):
    assert_same_page(answer, page_cases.restore(case), tolerance(case))


def test_a_saved_scenario_still_recognises_its_data():
    other, same = (page_cases.restore(case)["warnings"] for case in page_cases.SCENARIOS)
    assert other == same + 1


def assert_same_page(before, now, tolerance):
    assert missing(before["figures"], now["figures"], tolerance) == []
    assert now["failed"] == before["failed"]
    assert now["warnings"] or not before["warnings"]
