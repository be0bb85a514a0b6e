"""The held-out tab, the card and the report's rows, and their turn on the shared worker."""

import threading
import time
from dataclasses import replace

import numpy as np
import pytest

from sparse_frontier.data import ReturnsTable, load_sample, simulate_market
from sparse_frontier.data.common import AssetRow, AssetTable
from sparse_frontier.engine import MaxReturn, Setting, estimate_market, sharpe_path
from sparse_frontier.engine.market import Estimator
from sparse_frontier.engine.search import PathSearch
from sparse_frontier.engine.validation import Evidence, FoldSearch, Procedure
from sparse_frontier.study.evidence.own_size import held_out_rows
from sparse_frontier.study.options import Choices
from sparse_frontier.study.posing import settling
from sparse_frontier.study.posing.problems import build_problem
from sparse_frontier.study.posing.view import read_view
from sparse_frontier.ui.background.held_out import HeldOutJob, HeldOutWatch
from sparse_frontier.ui.background.searches import SearchJob, SearchWatch
from sparse_frontier.ui.background.worker import WORKER, Worker
from sparse_frontier.ui.frame import proof
from sparse_frontier.ui.pages.portfolio import held_out
from sparse_frontier.ui.pages.portfolio.held_out import awaited_reading
from sparse_frontier.ui.pages.sparsity import held_out_tab
from tests.release.reading import settle
from tests.ui.harness import charts, eventually, messages, open_page

SETTING = Setting(MaxReturn(15.0, 0.2), 0.2)
TAB = {"sparsity tab": "Best by size"}


def open_tab(table=None, **choices):
    app = open_page("sparsity", table, **choices)
    app.session_state["sparsity tab"] = "Best by size"
    return settle(app.run(), TAB)


def card(app):
    return next(metric for metric in app.metric if metric.label == "Cross-validated Sharpe")


def click(app, label):
    app.session_state["sparsity tab"] = "Best by size"
    next(button for button in app.button if label in button.label).click().run()
    return app.session_state["choices"]


def test_the_tab_draws_the_evidence_and_its_buttons_adopt_it():
    app = open_tab(mean="shrunk", units="period", max_assets=2)
    traces = {trace.name: trace for trace in charts(app)[0].data}
    yearly = [
        252**0.5 * traces[name].y[5] for name in ("In-sample, mean of 5 fits", "Cross-validated")
    ]
    assert yearly == pytest.approx([1.0326, 0.8863], abs=1e-4)
    assert traces["Best size"].x == (6,)
    assert "shrunk 100\\%" in " ".join(caption.value for caption in app.caption)

    assert click(app, "Hold 6: set β").max_assets is None
    assert click(app, "Use the diagonal set").uncertainty == "diagonal"


def test_a_size_that_no_beta_selects_is_set_by_the_cap(monkeypatch):
    # Two assets that earn little alone, and much as a spread: β goes from both straight to cash.
    noise = np.random.default_rng(0).normal(size=(500, 2))
    spread = noise[:, :1] + np.array([0.15, -0.15]) * (1 + noise[:, 1:])
    monkeypatch.setattr(Evidence, "best", property(lambda self: self.sizes[0]))
    choices = click(open_tab(ReturnsTable(("A", "B"), spread, None, 252)), "Hold 1: set the cap")
    assert (choices.max_assets, choices.beta) == (1, 0)


def test_the_portfolio_is_shown_before_its_held_out_figure(monkeypatch):
    go, prepare = threading.Event(), FoldSearch.prepare
    monkeypatch.setattr(FoldSearch, "prepare", lambda self: go.wait(60) and prepare(self))
    app = open_page(table=replace(load_sample(), periods_per_year=252.001))
    assert app.dataframe and card(app).value == "…"
    go.set()
    eventually(lambda: WORKER.idle)
    assert card(app.run()).value == "0.55 ± 0.41"


def test_the_report_waits_for_the_figure():
    table = load_sample()
    path = sharpe_path(estimate_market(table.returns, table.names, periods_per_unit=252))
    choices = Choices(risk_budget=15.0, gamma=0.2, beta=0.2)
    problem = build_problem(Estimator(periods_per_unit=252), path.market, choices, table)
    view = read_view(settling.settle(table, choices), problem, path)
    rows = held_out_rows(awaited_reading(view, view.portfolio), view.units)
    assert rows["Sharpe ratio a year, cross-validated"] == "0.55 ± 0.41"
    assert rows["Sharpe ratio a year, equal weights"] == "1.03 ± 0.32"


def test_the_tab_keeps_to_the_mandate_and_the_benchmark():
    table = load_sample(assets=["AAPL", "KO", "PG", "XOM"])
    app = open_tab(table, benchmark="KO", fully_invested=True, model="min-risk", least_risk=True)
    traces = {trace.name: trace for trace in charts(app)[0].data}
    active = np.delete(table.returns, 1, axis=1) - table.returns[:, [1]]
    equal = active.mean(axis=1)
    assert traces["Equal weights"].y[0] == pytest.approx(
        252**0.5 * equal.mean() / equal.std(ddof=1)
    )
    # The one asset that tracks best, which is not the one with the best ratio.
    assert traces["Cross-validated"].y[0] == pytest.approx(
        252**0.5 * active[:, 1].mean() / active[:, 1].std(ddof=1)
    )
    assert "an information ratio" in " ".join(each.value for each in app.markdown)


def test_the_portfolio_page_allows_for_cash_and_names_hindsight():
    table = simulate_market(4, 300, seed=12)
    choices = {"model": "min-risk", "least_risk": True, "max_cash": 50.0, "never": table.names[:1]}
    app = settle(open_page(table=table, **choices))
    assert "at the same net exposure of 50%" in messages(app)
    assert "give it hindsight" in messages(app)
    assert "always or never hold" in card(app).help


def test_given_means_are_not_validated():
    table = simulate_market(2, 300)
    rows = AssetTable(tuple(AssetRow(name, expected_return=9.0) for name in table.names))
    given = {"mean": "given", "asset_table": rows, "beta": 0.0, "gamma": 0.0}
    assert "cannot be validated" in messages(open_tab(table, **given))
    assert card(open_page(table=table, **given)).value == "–"


def test_a_huge_market_is_tested_only_on_request(monkeypatch):
    for module in (held_out, held_out_tab):
        monkeypatch.setattr(module, "MOST_ASSETS_UNASKED", 3)
    app = open_tab(simulate_market(4, 300, seed=9))
    assert len(charts(app)) == 1  # the fitted one
    click(app, "Cross-validate")
    app.session_state["sparsity tab"] = "Best by size"
    assert len(charts(settle(app.run(), TAB))) == 2


def test_a_failed_test_leaves_the_page_standing_and_can_be_tried_again(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(FoldSearch, "step", lambda *_: 1 / 0)
        app = open_tab(simulate_market(4, 300, seed=10))
    assert "cross-validation failed" in messages(app)
    click(app, "Try again")
    app.session_state["sparsity tab"] = "Best by size"
    assert len(charts(settle(app.run(), TAB))) == 2


def test_held_out_work_waits_while_a_portfolio_is_open(monkeypatch):
    table, registry, turns = load_sample(), Worker(), []
    job = SearchJob(lambda: PathSearch(estimate_market(table.returns)))
    test = HeldOutJob(table.returns, Procedure(table.names, Estimator()), SETTING)

    def idle_turn(self, *_):
        self.spent = 1.0
        turns.append(self)
        time.sleep(0.001)

    monkeypatch.setattr(SearchJob, "run_slice", idle_turn)
    registry.watch("a", [SearchWatch(job, Setting(MaxReturn(1), max_assets=6))])
    registry.watch("a", [HeldOutWatch(test, SETTING, ())], "held out")
    eventually(lambda: len(turns) > 20)
    waited = test.last_ran == 0
    monkeypatch.undo()
    eventually(lambda: test.search.settled(SETTING))
    registry.close()
    assert waited


def test_a_wide_gap_brings_the_offer_of_factors(monkeypatch):
    table = simulate_market(12, 300, seed=11)
    monkeypatch.setattr(SearchJob, "can_run", False)
    monkeypatch.setattr(proof, "PATIENCE_SECONDS", 0)
    assert "Use factors" not in [button.label for button in open_page(table=table).button]
    monkeypatch.setattr(proof, "LARGE_MARKET", 12)
    assert click(open_page(table=table), "Use factors").covariance == "factor"
