"""No refusal is a dead end, and every button that one offers leads to a portfolio."""

import re
import shlex
from dataclasses import replace
from urllib.parse import parse_qs

import pytest

import cli
from sparse_frontier.data import simulate_market
from sparse_frontier.engine import InfeasibleError, LeastRisk, solve
from sparse_frontier.study.options import Choices
from tests.engine.mandate_truth import random_problem, worst_breach
from tests.refusals import REFUSED
from tests.release.reading import settle
from tests.ui.harness import messages, open_page


def remedies(app):
    return [each for each in app.main.button if str(each.key).startswith("remedy")]


@pytest.mark.parametrize("query", REFUSED)
@pytest.mark.slow
def test_every_button_ends_in_a_portfolio(query):
    app = settle(open_page("bounds", url=parse_qs(query)))
    labels = [each.label.replace("\\", "") for each in remedies(app)]
    assert app.error and any(REFUSED[query] in label for label in labels), labels
    assert "--" not in messages(app) and "17.4" not in " ".join(labels)
    refused = app.session_state["choices"]
    for i in range(len(labels)):
        app.session_state["choices"] = refused
        remedies(app.run())[i].click().run()
        assert not app.exception and not app.error, labels[i]
        assert any("Proven optimal" in each.value for each in settle(app).markdown), labels[i]


@pytest.mark.parametrize("page", ["portfolio", "frontier", "sparsity", "search", "backtest"])
def test_other_data_while_tracking_leads_to_its_own_index(page):
    table = simulate_market(5, 300)
    table = replace(table, names=("INDEX", *table.names[1:]))
    app = open_page(page, table, benchmark="SP500", least_risk=True, max_assets=2)
    assert "no benchmark named" in messages(app)
    remedies(app)[0].click().run()
    assert not app.error and app.session_state["choices"].benchmark == "INDEX"


def test_the_command_line_prints_flags_that_work(capsys):
    line = "solve sample --long-only --fully-invested --min-weight 2 --max-weight 20"
    refused = shlex.split(f"{line} --max-group 10 --risk-budget 17")
    assert cli.main(refused) == 2
    _, *lines = capsys.readouterr().err.splitlines()
    assert len(lines) >= 2
    for each in lines:
        added, _, removed = each.rpartition(": ")[2].partition("without ")
        rest = [word for word in refused if word not in removed.split()]
        assert cli.main([*rest, *re.findall(r"[^\s,]+", added)]) == 0, each


def changed(constraints, setting, market, change):
    """The engine's problem after one change of options, worked out apart from `study`."""
    option, value, subject = change
    mandate, model = constraints.mandate, setting.model
    fraction = None if value is None else value / 100
    if subject:
        side = {"least" if option.startswith("min") else "most": fraction}
        groups = [replace(g, **side) if g.name == subject else g for g in mandate.groups]
        mandate = replace(mandate, groups=groups)
    elif hasattr(mandate, option):
        lifted = getattr(type(mandate)(), option)
        mandate = replace(mandate, **{option: lifted if value is None else fraction})
    elif hasattr(constraints, option):
        constraints = replace(constraints, **{option: getattr(type(constraints), option)})
    elif hasattr(setting, option):
        setting = replace(setting, **{option: value or getattr(Choices, option)})
    elif option in ("risk_budget", "gamma"):
        setting = replace(setting, model=replace(model, **{option: value}))
    elif option == "least_risk":
        setting = replace(setting, model=LeastRisk())
    elif value is not None:
        setting = replace(setting, model=replace(model, excess_target=value - market.risk_free))
    return replace(constraints, mandate=mandate), setting


def test_the_engines_own_remedies_hold_for_the_whole_problem():
    tried = together = 0
    for seed in range(100, 170):
        market, setting, constraints = random_problem(seed)
        try:
            solve(market, setting, constraints)
        except InfeasibleError as error:
            for remedy in (each for each in error.remedies if each.changes):
                problem = constraints, setting
                for change in remedy.changes:
                    problem = changed(*problem, market, change)
                assert worst_breach(solve(market, *problem[::-1]), problem[0]) < 1e-8, remedy
                tried, together = tried + 1, together + (len(remedy.changes) > 1)
    assert tried >= 20 and together >= 3
