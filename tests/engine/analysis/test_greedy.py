import numpy as np
import pytest

from engine import Constraints, sharpe_path
from engine.analysis import greedy_path
from engine.market import tangency
from tests.engine.truth import random_market


@pytest.mark.parametrize("long_only", [False, True])
@pytest.mark.parametrize(("always", "never"), [((), ()), ((1, 4), (0,)), ((), range(9))])
def test_a_greedy_path_keeps_the_restrictions_and_brackets_the_best(long_only, always, never):
    constraints = Constraints(long_only, frozenset(always), frozenset(never))
    for seed in range(4):
        market = random_market(seed, 9)
        quick, best = greedy_path(market, constraints), sharpe_path(market, constraints)
        assert (quick.sharpe <= best.sharpe + 1e-9).all()
        assert (best.sharpe <= quick.sharpe_bound + 1e-9).all()
        assert quick.sharpe[-1] == pytest.approx(best.sharpe[-1])
        assert (np.diff(quick.sharpe) >= -1e-9).all()
        for size in range(len(always), quick.max_size + 1):
            support = quick.supports[size]
            assert set(always) <= set(support) and not set(never) & set(support)
            assert len(support) <= size
            assert tangency(market, support, long_only)[0] == pytest.approx(quick.sharpe[size])
