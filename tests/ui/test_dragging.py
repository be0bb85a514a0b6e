"""What the server does with the reports of a slider that is held."""

from data import simulate_market
from tests.ui.harness import control, open_page
from ui.session import drag
from ui.session.held_out_job import HeldOutJob
from ui.session.searches import SEARCHES
from ui.sidebar import dragging


def test_a_drag_under_a_mandate_leaves_no_trail_of_searches(monkeypatch):
    table = simulate_market(8, 300, seed=52)
    app = open_page(table=table, fully_invested=True, max_weight=60.0)
    choices, before = app.session_state["choices"], set(SEARCHES._jobs)
    returns = set()
    for stop in control(app, "gamma_slider").options[1:13:2]:
        held = drag.Drag("gamma", stop, 1, True)
        for module in (drag, dragging):
            monkeypatch.setattr(module, "last_drag", lambda held=held: held)
        returns |= {card.value for card in app.run().metric if card.label == "Lowest expected"}
    assert len(returns) == 6
    assert app.session_state["choices"] == choices

    new = [job for key, job in SEARCHES._jobs.items() if key not in before]
    assert len(new) <= 4  # of the last two stops
    assert not any(job.search.fits() for job in new if isinstance(job, HeldOutJob))


def test_a_slider_and_its_box_that_load_late_still_get_their_figure():
    app = open_page(beta=0.33).run()
    slider = control(app, "beta_slider").proto
    assert slider.options[int(slider.default[0])] == "0.33"
    assert control(app, "beta").proto.default == 0.33
