import numpy as np
import pytest

from tests.data.test_moments import BARE, TEXTBOOK, assert_textbook, read
from tests.ui.harness import charts, messages, open_page
from tests.ui.test_data_page import ran, setting, table, upload


def test_an_upload_is_asked_for_its_units_and_then_shown():
    app = upload(TEXTBOOK)
    for question, answer in (("Which units", "percent"), ("length of time", "yearly")):
        assert question in messages(app)
        assert "table" not in app.session_state
        ran(setting(app, "selectbox", "answer").set_value(answer))
    assert_textbook(table(app))
    np.testing.assert_allclose(app.dataframe[0].value["volatility"], [6, 18, 15])


@pytest.mark.parametrize("page", ["portfolio", "frontier", "sparsity", "bounds", "search"])
def test_pages_that_need_only_a_market_work(page):
    app = open_page(page, read(TEXTBOOK), beta=0.1)
    assert charts(app)
    assert not app.error


@pytest.mark.parametrize("page", ["data", "portfolio"])
def test_a_matrix_without_means_says_so(page):
    assert "no means" in messages(open_page(page, read(BARE)))


@pytest.mark.parametrize(
    ("page", "tab"),
    [("backtest", ""), ("compare", ""), ("sparsity", "Best by size"), ("frontier", "What γ does")],
)
def test_what_needs_a_history_says_so(page, tab):
    app = open_page(page, read(TEXTBOOK))
    if tab:
        app.session_state[f"{page} tab"] = tab
    assert "needs a history" in messages(ran(app))
