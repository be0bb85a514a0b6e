import numpy as np
import pytest
from streamlit.runtime.pages_manager import PagesManager

from sparse_frontier.data import ReturnsTable
from sparse_frontier.ui.components.navigation import PAGES
from tests.ui.harness import open_page


@pytest.mark.parametrize("name", PAGES)
def test_every_page_works_as_the_first_request(name, monkeypatch):
    monkeypatch.setattr(PagesManager, "uses_pages_directory", True)  # as on a fresh server
    app = open_page(name)
    assert app.title[0].value == name.title()
    assert PagesManager.uses_pages_directory is False


def test_the_pages_that_explore_come_before_those_that_test_and_trade():
    assert (
        " ".join(PAGES) == "portfolio frontier sparsity bounds search compare backtest orders data"
    )


def test_the_data_page_works_when_no_market_can_be_built():
    flat = ReturnsTable(("A", "B"), np.zeros((30, 2)), periods_per_year=252)
    assert open_page("portfolio", flat).error
    assert open_page("data", flat).file_uploader
