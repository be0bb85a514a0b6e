"""What the server does with the reports of a slider that is held."""

import json

import pytest

from sparse_frontier.data import simulate_market
from sparse_frontier.ui.background.held_out import HeldOutJob
from sparse_frontier.ui.background.worker import WORKER
from sparse_frontier.ui.sidebar import dragging
from sparse_frontier.ui.state import answer, drag
from tests.release.matching import differences
from tests.release.reading import _decoded
from tests.ui.harness import charts, control, eventually, open_page


def hold(monkeypatch, name, stop):
    for module in (drag, dragging):
        monkeypatch.setattr(module, "last_drag", lambda: drag.Drag(name, stop, 1, True))


def unpacked(part):
    return _decoded(part).tolist() if "bdata" in part else part


def frames_while_holding(monkeypatch, app, name):
    eventually(lambda: WORKER.idle)  # the held-out figure is part of a frame
    hold(monkeypatch, name, control(app, f"{name}_slider").value)
    sent = json.loads(json.dumps(app.run().session_state["frames"][1]))
    parts = [json.loads(part, object_hook=unpacked) for part in sent["parts"]]
    return {
        label: stop
        | {
            "traces": [parts[i] for i in stop["traces"] + stop["marks"]],
            "axes": parts[stop["axes"]],
        }
        for label, stop in sent["stops"].items()
    }


@pytest.mark.parametrize(
    ("name", "choices"),
    [
        ("beta", {}),
        ("risk_budget", {"units": "period"}),
        ("gamma", {"model": "min-risk"}),
        ("target", {"model": "min-risk", "risk_free": 2.0, "max_assets": 4}),
    ],
)
def test_a_frame_is_what_the_page_shows_at_that_stop(monkeypatch, name, choices):
    app = open_page(**choices)
    frames = frames_while_holding(monkeypatch, app, name)
    stops = control(app, f"{name}_slider").options
    for stop in (stops[1], stops[len(stops) // 2]):
        hold(monkeypatch, name, stop)
        cards = [[card.value, card.proto.delta_description] for card in app.run().metric]
        assert frames[stop]["cards"] == cards
        drawn = [(list(bars.x), list(bars.y)) for bars in charts(app)[0].data]
        assert [(bars["x"], bars["y"]) for bars in frames[stop]["traces"]] == drawn
    assert (stops[-1] in frames) == (name != "gamma")  # no target is met at such a γ


@pytest.mark.parametrize(
    ("page", "name", "choices", "zoom"),
    [
        ("sparsity", "beta", {}, False),
        ("sparsity", "beta", {"model": "min-risk", "units": "period"}, False),
        ("frontier", "risk_budget", {}, True),
        ("frontier", "target", {"model": "min-risk", "risk_free": 2.0}, False),
    ],
)
def test_a_frame_is_the_chart_of_that_stop_less_its_click_targets(
    monkeypatch, page, name, choices, zoom
):
    app = open_page(page, **choices)
    app.session_state["frontier zoom"] = zoom
    frames = frames_while_holding(monkeypatch, app, name)
    stops = control(app, f"{name}_slider").options
    assert list(frames) == stops
    for stop in (stops[0], stops[len(stops) // 2], stops[-1]):
        hold(monkeypatch, name, stop)
        drawn = json.loads(app.run().get("plotly_chart")[0].proto.spec, object_hook=unpacked)
        seen = [trace for trace in drawn["data"] if "customdata" not in trace]
        framed = [{"type": "scatter"} | trace for trace in frames[stop]["traces"]]
        assert list(differences(seen, framed)) == []
        axes = {axis: drawn["layout"][axis] for axis in ("xaxis", "yaxis")}
        assert list(differences(axes, frames[stop]["axes"])) == []


@pytest.mark.parametrize("choices", [{"fully_invested": True}, {"screen": True}])
def test_a_stop_that_needs_another_search_has_no_frame(monkeypatch, choices):
    app = open_page(table=simulate_market(6, 300, seed=52), gamma=0.1, **choices)
    assert list(frames_while_holding(monkeypatch, app, "gamma")) == ["0.1"]


def test_a_drag_under_a_mandate_leaves_no_trail_of_searches(monkeypatch):
    monkeypatch.setattr(answer, "FIRST_ANSWER_SECONDS", 600.0)  # however slow the machine
    table = simulate_market(8, 300, seed=52)
    app = open_page(table=table, fully_invested=True, max_weight=60.0)
    choices, before = app.session_state["choices"], set(WORKER._jobs)
    returns = set()
    for stop in control(app, "gamma_slider").options[1:13:2]:
        hold(monkeypatch, "gamma", stop)
        returns |= {card.value for card in app.run().metric if card.label == "Worst-case expected"}
    assert len(returns) == 6
    assert app.session_state["choices"] == choices

    new = [job for key, job in WORKER._jobs.items() if key not in before]
    assert len(new) <= 4  # of the last two stops
    assert not any(job.search.fits() for job in new if isinstance(job, HeldOutJob))


def test_a_slider_and_its_box_that_load_late_still_get_their_figure():
    app = open_page(beta=0.33).run()
    slider = control(app, "beta_slider").proto
    assert slider.options[int(slider.default[0])] == "0.33"
    assert control(app, "beta").proto.default == 0.33
