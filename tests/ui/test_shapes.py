"""The shapes of uncertainty on the pages."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import multivariate_normal

from sparse_frontier.data import load_sample, simulate_market
from sparse_frontier.engine import estimate_market
from sparse_frontier.engine.analysis import confidence, pair_view
from tests.release.reading import settle
from tests.ui.harness import charts, control, eventually, messages, open_page
from tests.ui.test_explaining_pages import values

SAMPLE = load_sample()
MARKET = estimate_market(SAMPLE.returns, SAMPLE.names, periods_per_unit=252)


def weights(app):
    return dict(app.dataframe[0].value.iloc[:, :2].to_numpy())


@pytest.mark.parametrize("size", [3, 8])
def test_gamma_is_suggested_by_shape_and_size_and_changes_the_weights(size):
    app = open_page(max_assets=size, gamma=0.3)
    ratios, before = np.sort(np.abs(MARKET.asset_sharpe))[::-1], weights(app)
    control(app, "uncertainty").set_value("diagonal").run()
    limit = np.linalg.norm(ratios[:size])
    assert control(app, "gamma").value == pytest.approx(limit / 2, abs=0.05)
    assert float(control(app, "gamma_slider").options[-1]) == pytest.approx(limit, rel=0.08)
    assert weights(app) != pytest.approx(before, abs=1)
    control(app, "gamma").set_value(1.01 * limit).run()
    assert f"γ must stay below {limit:.3f}"[:-1] in messages(app)
    control(app, "uncertainty").set_value("covariance").run()
    assert control(app, "gamma").value == 0.3


@pytest.mark.parametrize(("shape", "moves"), [("covariance", False), ("box", True)])
def test_the_weights_and_the_held_out_ratio_are_drawn_over_gamma(shape, moves):
    app = open_page(
        "frontier", load_sample(assets=SAMPLE.names[:6]), uncertainty=shape, max_assets=3
    )
    app.session_state["frontier tab"] = "What γ does"
    app.session_state["gamma view"] = "To the portfolio"
    eventually(lambda: len(charts(app.run())) == 2 and len(charts(app)[1].data[0].x) > 3)
    by_weight, held_out = charts(app)
    assert (np.ptp(values(by_weight.data[0].y)[:8]) > 1) == moves
    assert (np.ptp(held_out.data[0].y[:3]) > 0.01) == moves


@pytest.mark.parametrize(
    ("model", "offered"), [("max-return", "Use the diagonal"), ("min-risk", "Set γ")]
)
def test_only_a_step_that_changes_the_portfolio_is_offered(model, offered):
    app = open_page("sparsity", model=model)
    app.session_state["sparsity tab"] = "Best by size"
    (step,) = (
        x for x in settle(app.run()).button if x.label.startswith(("Set γ", "Use the diagonal"))
    )
    assert step.label.startswith(offered)
    before = weights(open_page(model=model))
    after = open_page(**vars(step.click().run().session_state["choices"]))
    assert weights(after) != pytest.approx(before, abs=1)


def test_another_covariance_shows_the_volatility_on_the_rows_too():
    app = open_page(covariance="factor", risk_budget=15.0)
    held = weights(app)
    earned = SAMPLE.returns[:, [SAMPLE.names.index(name) for name in held]] @ list(held.values())
    card = next(each for each in app.metric if each.label == "Volatility")
    expected = f"{earned.std(ddof=1) / 100 * 252**0.5:.1f}% in history"
    assert (card.value, card.proto.delta_description) == ("15.0%", expected)


@pytest.mark.parametrize("shape", ["diagonal", "box"])
def test_the_worst_case_of_a_pair_is_on_its_outline_and_confidence_is_near_the_truth(shape):
    view = pair_view(MARKET, (0, 5), 0.4, shape=shape)
    for point in (*view.outline[::40], view.worst_case):
        scores = (point - MARKET.mean[[0, 5]]) / MARKET.volatility[[0, 5]]
        assert np.linalg.norm(scores, 2 if shape == "diagonal" else np.inf) == pytest.approx(0.4)
    market = replace(estimate_market(simulate_market(8, 400).returns), n_periods=100)
    errors = multivariate_normal(cov=market.correlation(range(8)), seed=0).rvs(20_000) / 10
    gamma = np.quantile(np.linalg.norm(errors, 2 if shape == "diagonal" else np.inf, axis=1), 0.9)
    assert confidence(market, gamma, 8, shape) == pytest.approx(0.89, abs=0.03)
