"""The server with more viewers than it can prove everything for."""

from sparse_frontier.data import simulate_market
from sparse_frontier.ui.background import worker
from tests.ui.harness import control, eventually, open_page


def held_out_card(app):
    return next(card for card in app.metric if card.label.startswith("Cross-validated"))


def test_in_a_crowd_the_portfolio_is_still_proven_and_the_extras_come_on_request(monkeypatch):
    monkeypatch.setattr(worker, "CROWD", 0)
    app = open_page(table=simulate_market(8, 300, seed=53), fully_invested=True, max_weight=60.0)
    eventually(lambda: any("Proven optimal" in each.value for each in app.run().markdown))
    assert held_out_card(app).value == "–" and not app.table

    next(button for button in app.button if "busy" in button.label).click().run()
    assert held_out_card(app).value != "–"
    eventually(lambda: app.run().table)


def test_in_a_crowd_closed_details_are_not_drawn_and_keep_their_settings(monkeypatch):
    monkeypatch.setattr(worker, "CROWD", 0)
    app = open_page(never=("AMD",))
    assert not app.run().sidebar.multiselect

    app.session_state["Limits"] = True
    assert control(app.run(), "never").value == ["AMD"]
