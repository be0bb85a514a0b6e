"""Problems with published optima. They skip without the third-party files."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.mandate_cases import problem_of
from engine import Constraints, Mandate, MinRisk, Setting, market_from_moments, solve
from tests.engine.mandate_truth import worst_breach
from tests.engine.truth import orlib_market


@pytest.mark.parametrize("number", [1, 2])
def test_the_or_library_frontiers_of_ten_assets(shared, number):
    market = orlib_market(shared, number)
    limits = Constraints(long_only=True, mandate=Mandate(fully_invested=True, min_weight=0.01))
    for mean, variance in pd.read_csv(
        shared / f"reference/orlib_port{number}.ten_assets.csv"
    ).to_numpy():
        best = solve(market, Setting(MinRisk(mean), max_assets=10), limits)
        assert best.proven and best.objective == pytest.approx(variance, rel=2e-6)


@pytest.mark.parametrize("name", [f"pard{n}_{kind}" for n in (200, 300, 400) for kind in "ab"])
def test_frangioni_and_gentiles_buy_in_problems(shared, name):
    given = np.load(shared / f"data/{name}.npz")
    published = pd.read_csv(shared / "reference/pard.csv", index_col=0).loc[name]
    market = market_from_moments(given["mean"], given["covariance"])
    least, most = (dict(zip(market.names, given[side], strict=True)) for side in ("least", "most"))
    limits = Constraints(
        True, mandate=Mandate(fully_invested=True, min_weights=least, max_weights=most)
    )
    best = solve(market, Setting(MinRisk(float(given["target"]))), limits)
    assert best.proven
    assert published.lower_bound <= best.objective <= published.best_variance * (1 + 2e-6)


@pytest.mark.parametrize("kind", ["diagonal", "box", "exposure", "active", "trades"])
def test_the_reference_rows_of_a_general_solver(shared, kind):
    rows = pd.read_csv(shared / "reference/more_mandates.csv").fillna("")
    rows = rows[rows["case"].str.startswith(kind)]
    assert len(rows)
    for row in rows.itertuples():
        problem = problem_of(shared / "data", row.panel, row.flags, row.asset_table)
        best = solve(problem.market, problem.setting, problem.constraints)
        excess = (best.objective - row.objective) / abs(row.objective)
        assert best.proven and (abs(excess) if row.proven_by else excess) < 2e-6, row.case
        assert worst_breach(best, problem.constraints) < 1e-7
