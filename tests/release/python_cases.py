"""Python calls whose answers are recorded, and the shape of every exported name."""

import inspect
import threading

import numpy as np

import data
import engine
from engine import Constraints, MaxReturn, MinRisk, Setting
from tests.release.matching import ANY, plain

PACKAGES = {"data": data, "engine": engine}
P1, P2 = Setting(MinRisk(8, 0.2), 2), Setting(MaxReturn(15, 0.2), 0.5)
PINNED = Constraints(True, frozenset({2}), frozenset({0}))


def market(**options):
    table = data.load_sample(assets=["AAPL", "AMD", "GE", "KO", "LLY", "MSFT", "UNH", "XOM"])
    options = {"risk_free": 2, "periods_per_unit": 252} | options
    return engine.estimate_market(table.returns, table.names, **options)


def moments():
    covariance = [[400, 60, 20], [60, 225, -30], [20, -30, 100]]
    return engine.market_from_moments([9, 7, -1], covariance, ["A", "B", "C"], risk_free=1)


def by_position(cls, example, fields):
    return cls(*(getattr(example, name) for name in fields.split()))


CALLS = {
    "load_sample": data.load_sample,
    "load_sample, digest": lambda: data.load_sample().digest,
    "load_sample, options": lambda: data.load_sample(resample="weekly", drop=["GE"]),
    "load_files": lambda: data.load_files(["prices.csv"]),
    "load_files, options": lambda: data.load_files("undated.csv", kind="percent"),
    "load_files, absent": lambda: data.load_files(["absent.csv"]),
    "simulate_market": lambda: data.simulate_market(5, 100, 7),
    "simulate_market, defaults": data.simulate_market,
    "ReturnsTable": lambda: data.ReturnsTable(("A", "B"), np.eye(2), None, 12),
    "ReturnsTable, ragged": lambda: data.ReturnsTable(("A",), np.eye(2)),
    "estimate_market": market,
    "estimate_market, defaults": lambda: engine.estimate_market(data.simulate_market(3).returns),
    "estimate_market, ledoit-wolf": lambda: market(covariance="ledoit-wolf"),
    "estimate_market, oas": lambda: market(covariance="oas"),
    "estimate_market, exponential": lambda: market(covariance="exponential"),
    "estimate_market, unknown": lambda: market(covariance="nope"),
    "market_from_moments": moments,
    "Market": lambda: by_position(engine.Market, moments(), "names mean covariance risk_free"),
    "Market.rescaled": lambda: moments().rescaled(0.25),
    "Constraints.screened": lambda: Constraints().screened(market(), 0.6),
    "Setting.rescaled": lambda: [P1.rescaled(0.25), P2.rescaled(0.25)],
    "Setting, negative": lambda: Setting(MinRisk(8), -1),
    "sharpe_path": lambda: engine.sharpe_path(market(), time_limit=600),
    "sharpe_path, pinned": lambda: engine.sharpe_path(market(), PINNED, cancel=threading.Event()),
    "SharpePath": lambda: by_position(
        engine.SharpePath,
        engine.sharpe_path(moments()),
        "market constraints supports sharpe sharpe_bound net_exposure",
    ),
    "SharpePath.rescaled": lambda: engine.sharpe_path(moments()).rescaled(0.25),
    "optimise, P1": lambda: engine.optimise(engine.sharpe_path(market()), P1),
    "optimise, P2": lambda: engine.optimise(engine.sharpe_path(market()), P2),
    "solve, pinned": lambda: engine.solve(market(), P1, PINNED),
    "solve, limits": lambda: engine.solve(market(), Setting(MaxReturn(10), 9, 4, 3)),
    "solve, short": lambda: engine.solve(moments(), Setting(MinRisk(5, 0.1))),
    "solve, cash": lambda: engine.solve(moments(), Setting(MaxReturn(10, 5))),
    "solve, infeasible": lambda: engine.solve(moments(), Setting(MinRisk(5, 5))),
    "Portfolio": lambda: by_position(
        engine.Portfolio,
        engine.solve(moments(), P2),
        "market setting weights sharpe objective lower_bound proven",
    ),
}
FUND = engine.Mandate(
    fully_invested=True,
    min_weight=0.05,
    max_weights={"LLY": 0.2},
    groups=[engine.Group("Tech", ["AAPL", "AMD", "MSFT"], least=0.3)],
    current={"KO": 1.0},
    trade_cost=20,
)
MANDATED = {
    f"solve, {name} under a mandate": lambda model=model: engine.solve(
        market(), Setting(model, max_assets=4), Constraints(True, mandate=FUND)
    )
    for name, model in [("P2", MaxReturn(21, 0.2)), ("least risk", engine.LeastRisk())]
}


def run_call(name):
    try:
        return {"returns": plain((CALLS | MANDATED)[name]())}
    except engine.InfeasibleError as error:
        return plain({"infeasible": {"gamma_limit": error.gamma_limit, "proven": error.proven}})
    except engine.EngineError:
        return {"raises": "EngineError"}
    except data.DataError:
        return {"raises": "DataError"}


def exported():
    return [f"{key}.{name}" for key, package in PACKAGES.items() for name in package.__all__]


def describe(dotted):
    """A name's parameters and, for a class, its public members and the errors it is a kind of."""
    package, name = dotted.split(".")
    thing = getattr(PACKAGES[package], name)
    shape = {"parameters": _parameters(thing), "members": {}, "kind_of": []}
    if isinstance(thing, type):
        public = [member for member in dir(thing) if not member.startswith("_")]
        shape["members"] = {member: _parameters(getattr(thing, member)) for member in public}
        if issubclass(thing, Exception):
            shape["members"] = {}
            shape["kind_of"] = [base.__name__ for base in thing.__mro__[1:]]
    return shape


def _parameters(thing):
    """Each as its name, its kind, whether it is required, and its default."""
    if not (inspect.isfunction(thing) or inspect.isfunction(getattr(thing, "__init__", None))):
        return []
    return [
        [p.name, p.kind.name, False, _default(p.default)]
        if p.default is not p.empty
        else [p.name, p.kind.name, not p.kind.name.startswith("VAR"), None]
        for p in inspect.signature(thing).parameters.values()
    ]


def _default(value):
    """A dataclass shows a placeholder for a default that it makes anew each time."""
    return ANY if type(value).__module__ == "dataclasses" else plain(value)
