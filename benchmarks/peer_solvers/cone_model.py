"""Both models as one mixed-integer second-order cone program, for SCIP and Gurobi.

    minimise    square·t² + linear·(γt − m'y) + price·Σz
    subject to  y'Cy ≤ t²,  0 ≤ t ≤ 1,  |y_i| ≤ M_i z_i,  z binary,  and in P1  m'y − γt ≥ target

C is the correlation matrix and m holds the assets' Sharpe ratios. To be fair to the solvers, the
variables and the objective are scaled to about 1, and each M_i is the largest |y_i| in the cone,
which is never above the paper's box bound. Building the model is not timed.
"""

from dataclasses import dataclass

import numpy as np

from sparse_frontier.engine import Market, MinRisk, Setting
from sparse_frontier.engine.common import Floats
from sparse_frontier.engine.market import tangency
from sparse_frontier.engine.problem import paper_model

from .cases import Case
from .outcome import Outcome

GAP = 1e-8  # relative, as in the paper


@dataclass(frozen=True, eq=False)
class ConeModel:
    correlation: Floats
    mean: Floats
    big_m: Floats
    gamma: float
    square: float
    linear: float
    price: float
    target: float | None


def cone_model(market: Market, setting: Setting) -> ConeModel:
    everything, model, beta = np.arange(market.n_assets), paper_model(setting.model), setting.beta
    correlation, mean = market.correlation(everything), market.asset_sharpe
    big_m = np.sqrt(np.diag(np.linalg.inv(correlation)))
    best = tangency(market, everything)[0]
    # Returns are in units of the best Sharpe ratio, so that the solvers' tolerances suit them.
    shared = (correlation, mean / best, big_m, model.gamma / best)
    if not isinstance(model, MinRisk):
        return ConeModel(*shared, 0.0, 1.0, beta / (model.risk_budget * best), None)
    # No optimum has more variance than the best single asset, or than all assets and their cost.
    alone, together = model.value([np.abs(mean).max(), best])
    variance = 1.001 * float(min(alone, together + beta * (market.n_assets - 1)))
    return ConeModel(
        *shared, 1.0, 0.0, beta / variance, model.excess_target / (variance**0.5 * best)
    )


def gurobi(market: Market, case: Case, cap: float, threads: int) -> Outcome:
    import gurobipy as gp

    cone, n = cone_model(market, case.setting), market.n_assets
    options = {"OutputFlag": 0, "Threads": threads, "TimeLimit": cap, "MIPGap": GAP}
    with gp.Env(params=options) as env, gp.Model(env=env) as model:
        y = model.addMVar(n, lb=-cone.big_m, ub=cone.big_m)
        z, t = model.addMVar(n, vtype=gp.GRB.BINARY), model.addVar(ub=1.0)
        model.addConstr(y <= cone.big_m * z)
        model.addConstr(-y <= cone.big_m * z)
        model.addConstr(y @ cone.correlation @ y <= t * t)
        worst = cone.mean @ y - cone.gamma * t
        if cone.target is not None:
            model.addConstr(worst >= cone.target)
        model.setObjective(cone.square * t * t - cone.linear * worst + cone.price * z.sum())
        try:
            model.optimize()
        except gp.GurobiError as error:
            if error.errno != gp.GRB.Error.SIZE_LIMIT_EXCEEDED:
                raise
            return Outcome(0.0, stopped="too large for the licence")
        found = [np.flatnonzero(z.X > 0.5).tolist()] if model.SolCount else []
        reasons = {gp.GRB.OPTIMAL: None, gp.GRB.TIME_LIMIT: "timeout"}
        return Outcome(model.Runtime, found, reasons.get(model.Status, f"status {model.Status}"))


def scip(market: Market, case: Case, cap: float, _: int) -> Outcome:
    from pyscipopt import Model, quicksum

    cone, model = cone_model(market, case.setting), Model()
    model.hideOutput()
    model.setParams({"limits/time": min(cap, 1e20), "limits/gap": GAP})
    y = [model.addVar(lb=-limit, ub=limit) for limit in cone.big_m]
    z = [model.addVar(vtype="B") for _ in y]
    t, square = model.addVar(ub=1.0), model.addVar(ub=1.0)
    for weight, held, limit in zip(y, z, cone.big_m, strict=True):
        model.addCons(weight <= limit * held)
        model.addCons(-weight <= limit * held)
    # SCIP recognises a cone as a sum of squares, and takes only a linear objective.
    factors = [model.addVar(lb=-1.0, ub=1.0) for _ in y]
    for factor, row in zip(factors, np.linalg.cholesky(cone.correlation).T, strict=True):
        model.addCons(factor == quicksum(a * w for a, w in zip(row, y, strict=True) if a))
    model.addCons(quicksum(factor * factor for factor in factors) <= t * t)
    worst = quicksum(m * w for m, w in zip(cone.mean, y, strict=True)) - cone.gamma * t
    if cone.target is not None:
        model.addCons(worst >= cone.target)
        model.addCons(t * t <= square)
    model.setObjective(cone.square * square - cone.linear * worst + cone.price * quicksum(z))
    model.optimize()
    found = (
        [[i for i, held in enumerate(z) if model.getVal(held) > 0.5]] if model.getNSols() else []
    )
    status = model.getStatus()
    reasons = {"optimal": None, "gaplimit": None, "timelimit": "timeout"}
    return Outcome(model.getSolvingTime(), found, reasons.get(status, status))
