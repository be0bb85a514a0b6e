"""The grid of the paper's Tables 2 and 3, in percent a period."""

from dataclasses import dataclass

from sparse_frontier.engine import MaxReturn, MinRisk, Setting
from sparse_frontier.engine.problem import Model

RISK_FREE = 0.02
MODELS: dict[str, Model] = {"P1": MinRisk(0.05 * RISK_FREE, 0.001), "P2": MaxReturn(1.0, 0.001)}
# The paper warm-starts only its larger panels. The others get the rate of its backtest.
USUAL_RATE = 0.3

# By the size of the paper's panel: each model's values of β, with the highest drop rate it tried.
GRID: dict[int, dict[str, dict[float, float]]] = {
    11: {"P1": {5e-5: 0, 1e-5: 0}, "P2": {5e-3: 0, 1e-3: 0}},
    24: {"P1": {1e-4: 0, 5e-5: 0}, "P2": {1e-3: 0, 5e-4: 0}},
    28: {"P1": {5e-4: 0, 1e-4: 0}, "P2": {1e-3: 0, 5e-4: 0}},
    46: {"P1": {5e-4: 0, 1e-4: 0}, "P2": {5e-4: 0, 1e-4: 0}},
    70: {"P1": {1e-4: 0.5, 5e-5: 0.5, 1e-5: 0.5}, "P2": {1e-3: 0.5, 5e-4: 0.5}},
    82: {"P1": {5e-5: 0.7, 1e-5: 0.7}, "P2": {1e-3: 0.8, 5e-4: 0.8}},
    420: {"P1": {5e-5: 0.9, 1e-5: 0.9}, "P2": {1e-3: 0.9, 5e-4: 0.9, 1e-4: 0.85, 5e-5: 0.8}},
}


@dataclass(frozen=True)
class Case:
    model: str
    setting: Setting
    drop_rate: float


def cases_for(n_assets: int, models: list[str], betas: list[float] | None) -> list[Case]:
    """Those of the paper's panel that is nearest in size, or else these values of β."""
    rows = GRID[min(GRID, key=lambda size: abs(size - n_assets))]
    return [
        Case(model, Setting(MODELS[model], beta), rows[model].get(beta) or USUAL_RATE)
        for model in models
        for beta in betas or rows[model]
    ]
