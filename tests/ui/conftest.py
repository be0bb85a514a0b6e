import pytest

from ui.searches import SEARCHES


@pytest.fixture(autouse=True)
def _no_search_outlives_its_test():
    yield
    SEARCHES.close()
