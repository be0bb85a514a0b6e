"""Pages while the searches are still being compiled."""

import pytest

from sparse_frontier.data import simulate_market
from sparse_frontier.engine.search import compiler
from sparse_frontier.ui.background import searches, worker
from tests.ui.harness import charts, messages, open_page


@pytest.fixture
def compiling(monkeypatch):
    monkeypatch.setattr(compiler.WarmUp, "at_hand", False)
    monkeypatch.setattr(compiler.WarmUp, "begin", lambda *_, **__: None)
    monkeypatch.delattr(searches, "open_search")
    return monkeypatch


def text(app):
    return " ".join(each.value for each in [*app.markdown, *app.caption])


@pytest.mark.parametrize("page", ["portfolio", "frontier", "sparsity", "bounds"])
def test_a_page_shows_an_unproven_portfolio_until_the_search_takes_over(compiling, page):
    app = open_page(page, simulate_market(12, 300, seed=31), beta=0.5)
    assert charts(app)
    assert "not proven" in text(app) and "quick pick" in text(app)
    assert "Proven optimal" not in text(app)
    assert worker.WORKER.idle  # no held-out test keeps the worker waiting for the compiler

    compiling.undo()
    assert "quick pick" not in text(app.run())


def test_a_mandate_gets_no_portfolio_that_might_break_it(compiling):
    app = open_page(fully_invested=True, max_weight=20.0)
    assert "Compiling" in messages(app)
    assert not charts(app) and app.sidebar.select_slider

    compiling.undo()
    assert "Compiling" not in messages(app.run())


def test_a_comparison_leaves_the_worker_free(compiling):
    app = open_page("compare", simulate_market(12, 300, seed=31))
    assert "Compiling" in messages(app) and worker.WORKER.idle

    compiling.undo()
    assert "Compiling" not in messages(app.run()) and charts(app)
