"""Nothing is tracked unasked, and every page says what is."""

import pytest

from sparse_frontier.data import simulate_market
from sparse_frontier.study.posing.equal_index import EQUAL_INDEX
from tests.ui.harness import control, messages, open_page

TABLE = simulate_market(5, 300)


@pytest.mark.parametrize("answer", [EQUAL_INDEX, TABLE.names[2]])
def test_data_with_no_index_is_asked_what_to_track(answer):
    app = open_page("portfolio", TABLE)
    before = app.session_state["choices"]
    control(app, "preset").set_value("tracking").run()
    assert app.session_state["choices"] == before
    question = app.selectbox(key="benchmark asked for")
    assert question.options == [EQUAL_INDEX, *TABLE.names]

    question.set_value(answer).run()
    after = app.session_state["choices"]
    assert (after.benchmark, after.least_risk) == (answer, True)
    assert not app.exception and not app.error
    assert "benchmark asked for" not in [each.key for each in app.selectbox]


@pytest.mark.parametrize(
    "page",
    ["portfolio", "frontier", "sparsity", "bounds", "search", "compare", "backtest", "orders"],
)
def test_every_page_names_the_benchmark(page):
    app = open_page(page, TABLE, benchmark="equal", model="min-risk", least_risk=True, max_assets=2)
    labels = [each.proto.popover.label.replace("\\", "") for each in app.get("popover")]
    assert any("Benchmark: Equal" in label for label in labels)
    assert "singular" not in messages(app)
