import pytest

from sparse_frontier.ui.background import comparison, held_out


@pytest.fixture(autouse=True)
def _pages_have_time_to_prove(monkeypatch):
    """On a busy machine a page would stop at its best so far, which is another figure."""
    monkeypatch.setattr(held_out, "_budget_seconds", lambda sizes: 600.0)
    monkeypatch.setattr(comparison, "BUDGET_SECONDS", 600.0)
