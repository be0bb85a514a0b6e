"""`solve`: the portfolio for one setting, and the orders that lead to it."""

import threading
import time
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Any

import pandas as pd

from sparse_frontier.api.inputs import Inputs
from sparse_frontier.api.progress import watched
from sparse_frontier.api.results.base import Block, Grid, Result
from sparse_frontier.data.common import Urgent
from sparse_frontier.engine import EngineError, InfeasibleError, Portfolio, optimise
from sparse_frontier.engine.analysis import Lifted
from sparse_frontier.engine.paper import paper_search
from sparse_frontier.engine.problem import SizePath
from sparse_frontier.engine.search import kernels_for, solve_with
from sparse_frontier.study.money.advice import OrderAdvice, advise_orders
from sparse_frontier.study.posing.cash_rate import cash_rate_warning
from sparse_frontier.study.posing.escapes import escape_warnings
from sparse_frontier.study.posing.posing import attempt_portfolio
from sparse_frontier.study.posing.settling import Settled
from sparse_frontier.study.posing.view import View, view_of
from sparse_frontier.study.tables import mandate, orders
from sparse_frontier.study.tables.portfolio import (
    basis_note,
    costs_table,
    holdings_table,
    volatility_on_rows,
    worst_case_repeats,
)
from sparse_frontier.study.text import share

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

# The most time that goes into pricing the restrictions, once the answer is known.
COST_SECONDS = 1.0


@dataclass(frozen=True, eq=False, repr=False)
class Solution(Result):
    """One portfolio. Its returns and its volatility are in percent, and in-sample."""

    portfolio: Portfolio
    """The engine's own result, with every figure and the certificate."""
    seconds: float
    _settled: Settled
    _advice: OrderAdvice
    _lifted: tuple[Lifted, ...]
    _nodes: int | None  # that the paper's algorithm explored
    notes: tuple[str, ...]

    @property
    def weights(self) -> pd.Series:
        """Fractions of wealth, for the assets held, largest first."""
        return pd.Series(self.portfolio.holdings, name="weight", dtype=float)

    @property
    def cash(self) -> float:
        """The fraction of wealth that is not invested. Below zero, it is a loan."""
        return self.portfolio.cash

    @property
    def proven(self) -> bool:
        """Whether no other portfolio can be better, on this data."""
        return self.portfolio.proven

    @property
    def table(self) -> pd.DataFrame:
        """The holdings as the dashboard lists them, in percent."""
        return holdings_table(self.portfolio, self._settled.units).set_index("Asset")

    @property
    def orders(self) -> pd.DataFrame:
        """A row for each trade, with sales negative. Empty without holdings or an amount."""
        return pd.DataFrame(orders.orders_payload(self._advice)["orders"])

    def to_dict(self) -> dict[str, Any]:
        portfolio, choices = self.portfolio, self._settled.choices
        return {
            "weights": dict(portfolio.holdings),
            "cash": portfolio.cash,
            "objective": portfolio.objective,
            "lower_bound": portfolio.lower_bound,
            "proven": portfolio.proven,
            "volatility": portfolio.volatility,
            "volatility_on_rows": volatility_on_rows(self._settled.table, choices, portfolio),
            "expected_return": portfolio.expected_return,
            "worst_case_return": portfolio.worst_case_return,
            "sharpe": portfolio.sharpe,
            "restrictions": [asdict(lifted) for lifted in self._lifted],
            "limits": mandate.limit_rows(portfolio),
            "sectors": mandate.sector_weights(portfolio.holdings, choices.asset_table),
            "trades": mandate.trades(portfolio.holdings, choices.asset_table),
            "trading_cost": portfolio.trading_cost,
            "wealth": orders.wealth_payload(self._settled.wealth),
            **orders.orders_payload(self._advice),
            "benchmark": choices.benchmark,
            "nodes": self._nodes,
            "seconds": self.seconds,
            "notes": list(self.notes),
        }

    def _figure(self) -> "Figure":
        from sparse_frontier.charts.portfolio import weights_figure

        return weights_figure(
            self.portfolio.holdings, None, 400, self.portfolio.constraints.mandate
        )

    def _blocks(self) -> Iterator[Block]:
        portfolio, assets = self.portfolio, self._settled.choices.asset_table
        held = [(name, f"{100 * weight:.4g}%") for name, weight in portfolio.holdings.items()]
        cash = ("(cash)", f"{round(100 * portfolio.cash, 6) + 0.0:.4g}%")
        yield Grid([("Asset", "Weight"), *held, cash], "<>")
        yield Grid(list(self._figure_rows()), "<>", heads=0)
        gap = f"Not proven: gap {100 * portfolio.gap:.2g}%"
        yield f"{'Proven optimal' if portfolio.proven else gap}, after {self.seconds:.3f} s."
        sectors = mandate.sector_weights(portfolio.holdings, assets)
        if portfolio.constraints.mandate and sectors:
            nets = [(name, share(net)) for name, net in sectors.items() if net]
            yield Grid([("Sector", "Net weight"), *nets], "<>")
        trades = mandate.trades_table(portfolio.holdings, assets)
        costs = costs_table(self._lifted, portfolio, self._settled.units)
        yield from (Grid.of(table) for table in (trades, costs) if len(table))
        if (found := self._advice.orders) is not None:
            yield Grid.of(orders.trades_in_shares(found)) if found.trades else "No orders."
            yield Grid(list(orders.cash_rows(found).items()), "<>", heads=0)
            if self._settled.wealth.values:
                yield Grid.of(orders.change_table(found, assets, self._settled.units))

    def _figure_rows(self) -> Iterator[tuple[str, str]]:
        portfolio, settled = self.portfolio, self._settled
        units, per = settled.units, settled.units.per
        yield "Holdings", str(len(portfolio.holdings))
        yield f"{units.risk} per {per}", f"{portfolio.volatility:.4g}%"
        on_rows = volatility_on_rows(settled.table, settled.choices, portfolio)
        if on_rows is not None:
            yield f"{units.risk} per {per}, in history", f"{on_rows:.4g}%"
        yield f"Expected {units.gain} per {per}", f"{portfolio.expected_return:.4g}%"
        if not worst_case_repeats(portfolio):
            yield (
                f"Worst-case expected {units.gain} per {per}",
                f"{portfolio.worst_case_return:.4g}%",
            )
        yield units.ratio, f"{portfolio.sharpe:.4g}"
        yield "Objective", f"{portfolio.objective:.8g}"
        yield "Lower bound", f"{portfolio.lower_bound:.8g}"


@dataclass(frozen=True)
class Searched:
    """A view that has a portfolio, and what is to be said of its search."""

    view: View
    portfolio: Portfolio
    seconds: float
    notes: tuple[str, ...]


def attempt(inputs: Inputs) -> None:
    advise_orders(attempt_portfolio(inputs.posed), inputs.posed.settled.wealth, inputs.choices)


def solve(inputs: Inputs) -> Solution:
    settled, problem, notes = inputs.posed.settled, inputs.posed.problem, inputs.all_notes
    if removed := sorted(problem.constraints.never - problem.given.never):
        notes.append(f"The screen removed {', '.join(problem.market.names[i] for i in removed)}.")
    lifted: tuple[Lifted, ...] = ()
    nodes = None
    if inputs.uses_paper():
        portfolio, seconds, nodes, remarks = _by_paper(inputs)
    else:
        found = search(inputs, inputs.running.time_limit, with_costs=True)
        portfolio, seconds, remarks = found.portfolio, found.seconds, found.notes
        lifted = found.view.lifted
    notes += escape_warnings(portfolio.holdings, settled.choices)
    notes += [*portfolio.notes, *remarks]
    if basis := basis_note(settled.table, settled.units, portfolio):
        notes.append(basis)
    if warning := cash_rate_warning(settled.choices, portfolio, settled.units):
        notes.append(warning)
    advice = advise_orders(portfolio, settled.wealth, inputs.choices)
    notes = [note for note in notes if note not in advice.unexplained]  # those come first
    notes = [*advice.alerts(inputs.spelling), *notes, *advice.notes]
    return Solution(portfolio, seconds, settled, advice, lifted, nodes, tuple(notes))


def search(inputs: Inputs, time_limit: float, with_costs: bool = False) -> Searched:
    """Today's portfolio by this engine. `with_costs` also prices each restriction."""
    posed = inputs.posed
    problem = posed.shown

    def describe(path: SizePath) -> str:
        try:
            return f"gap {optimise(path, problem.setting).gap:.2%}"
        except EngineError:
            return "no feasible portfolio yet"

    with watched(problem.kernels) as progress:
        own = inputs.memory.search(problem.market, problem.constraints, problem.setting)
        before = own.path().seconds
        follow = progress.following(describe)
        portfolio = solve_with(own, problem.setting, time_limit, progress.cancel, follow)
        seconds = own.path().seconds - before
        view = replace(view_of(posed.settled, posed.problem, own.path()), portfolio=portfolio)
        if with_costs:
            left = min(time_limit - seconds, COST_SECONDS)
            lifted = _lift_each(inputs, view.path, portfolio, left, progress.cancel)
            view = replace(view, lifted=tuple(lifted))
    if portfolio.proven:
        return Searched(view, portfolio, seconds, ())
    why = progress.stop_warning(seconds, time_limit, inputs.spelling.name("time_limit"))
    return Searched(view, portfolio, seconds, (why,))


def _lift_each(
    inputs: Inputs, path: SizePath, current: Portfolio, seconds: float, cancel: threading.Event
) -> Iterator[Lifted]:
    """Prices the restrictions, which share `seconds` between them."""
    problem = inputs.posed.shown
    reliefs = problem.reliefs(path)
    for relief in reliefs:  # lifting the last limit of a mandate needs the other search
        kernels_for(relief.constraints, relief.setting)()
    deadline = time.monotonic() + seconds
    for done, relief in enumerate(reliefs):
        side = inputs.memory.search(problem.market, relief.constraints, relief.setting)
        turn = max(deadline - time.monotonic(), 0.0) / (len(reliefs) - done)
        try:
            best = optimise(side.run(turn, cancel, only=[relief.setting]), relief.setting)
        except InfeasibleError:
            continue
        yield relief.priced(best, current)


def _by_paper(inputs: Inputs) -> tuple[Portfolio, float, int, tuple[str, ...]]:
    """The portfolio, the seconds, the nodes and a note."""
    problem, running = inputs.posed.shown, inputs.running
    with watched() as progress:
        found = paper_search(
            problem.market,
            problem.setting,
            problem.constraints,
            drop_rate=running.drop_rate,
            pruning=not running.no_pruning,
            time_limit=running.time_limit,
            cancel=progress.cancel,
        )
    rule = ", without its pruning rule," if running.no_pruning else ""
    note = f"The paper's algorithm{rule} visited {found.nodes:,} nodes ({found.stop})."
    if not found.portfolio.proven:
        note = Urgent(f"Not proven optimal. {note}")
    return found.portfolio, found.seconds, found.nodes, (note,)
