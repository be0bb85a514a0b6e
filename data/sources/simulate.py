"""A seeded factor market whose true means are known."""

import numpy as np

from ..common import DataError, ReturnsTable, check_size

DAYS_PER_YEAR = 252
N_SECTORS = 8


def simulate_market(n_assets: int = 50, n_periods: int = 2520, seed: int = 0) -> ReturnsTable:
    """Daily Gaussian returns: a market factor, one sector factor each, and noise of their own.

    The result is in percent, `n_periods` × `n_assets`, and its `true_mean` is in percent a day.

    >>> simulate_market(n_assets=5, n_periods=100, seed=1).returns.shape
    (100, 5)
    """
    if n_assets < 1 or n_periods < 3 or seed < 0:
        raise DataError("A simulation needs at least 1 asset, 3 periods and a seed of 0 or more.")
    check_size(n_periods, n_assets)
    # Separate streams, so that a longer history is a longer look at the same market.
    traits, shocks = (np.random.default_rng([seed, stream]) for stream in range(2))
    market_beta = traits.uniform(0.5, 1.5, n_assets)
    sector = traits.integers(N_SECTORS, size=n_assets)
    own_volatility = traits.uniform(15, 35, n_assets)  # percent a year, as are the figures below
    true_mean = (2 + 6 * market_beta + traits.normal(0, 3, n_assets)) / DAYS_PER_YEAR

    draws = shocks.standard_normal((n_periods, 1 + N_SECTORS + n_assets))
    market, sectors, own = np.split(draws, [1, 1 + N_SECTORS], axis=1)
    noise = 16 * market * market_beta + 10 * sectors[:, sector] + own_volatility * own
    return ReturnsTable(
        names=tuple(f"SIM{i + 1:0{len(str(n_assets))}}" for i in range(n_assets)),
        returns=true_mean + noise / np.sqrt(DAYS_PER_YEAR),
        periods_per_year=DAYS_PER_YEAR,
        notes=(
            f"Simulated, not real: daily Gaussian returns from one market factor and "
            f"{N_SECTORS} sector factors, with seed {seed}. The true means are known.",
        ),
        title=f"Simulated market (seed {seed})",
        true_mean=true_mean,
    )
