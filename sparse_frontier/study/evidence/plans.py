"""From a table and choices to the plan of a backtest."""

from dataclasses import replace
from itertools import product

from sparse_frontier.data import DataError, ReturnsTable
from sparse_frontier.data.common import ChangingTable
from sparse_frontier.engine import EngineError
from sparse_frontier.engine.analysis import AS_CHOSEN, Derived
from sparse_frontier.engine.backtest import (
    BETAS,
    DAYS_A_YEAR,
    GAMMAS,
    RISK_FREE,
    TARGET_OVER_RATE,
    History,
    Plan,
    Rules,
    paper_rules,
    usual_rules,
)
from sparse_frontier.engine.common import Remedy
from sparse_frontier.engine.market import periods_in
from sparse_frontier.study.options import BacktestOptions, Choices
from sparse_frontier.study.options.choices import SUGGESTED
from sparse_frontier.study.posing.exposures import market_returns
from sparse_frontier.study.posing.markets import build_estimator, require_history, years_in
from sparse_frontier.study.posing.problems import (
    build_constraints,
    build_setting,
    require_something_to_hold,
)
from sparse_frontier.study.posing.settling import Settled, settle

PAPER_ROWS = dict(enumerate(product(BETAS, GAMMAS), start=1))


def build_plan(
    table: ReturnsTable,
    choices: Choices,
    backtest: BacktestOptions,
    time_limit: float,
    drop_rate: float | None = None,
    derived: Derived = AS_CHOSEN,
) -> Plan:
    """`table` and `choices` are settled. Figures are per year."""
    per_year = rows_a_year(table)
    # Trading one way is about today's holdings, and a backtest starts from cash.
    constraints = build_constraints(replace(choices, only=None), table)
    require_something_to_hold(choices, constraints, table.names)
    if choices.max_sharpe and any(backtest.betas):
        raise EngineError(
            "The highest Sharpe ratio takes no β, so a grid can vary only γ.",
            Remedy.of("Use no grid over β", betas=None),
        )
    from_cash = replace(constraints.mandate, current={})
    return Plan(
        build_setting(choices),
        _rules(choices, backtest, per_year),
        build_estimator(table, choices, "year"),
        replace(constraints, mandate=from_cash),
        betas=backtest.betas,
        gammas=backtest.gammas,
        drop_rate=drop_rate,
        time_limit=time_limit,
        derived=derived,
        benchmark=choices.benchmark or None,
    )


def own_plan(
    table: ReturnsTable,
    own: Choices,
    today: Choices,
    backtest: BacktestOptions,
    time_limit: float,
    drop_rate: float | None = None,
) -> tuple[Settled, Plan]:
    """The walk forward of the user's `own` choices, whose automatic figures `today` fills in."""
    settled = settle(table, own)
    filled = replace(settled.choices, **{name: getattr(today, name) for name in SUGGESTED})
    derived = own.derived_in_walk(isinstance(table, ChangingTable) and table.ragged)
    return settled, build_plan(settled.table, filled, backtest, time_limit, drop_rate, derived)


def todays_table(table: ReturnsTable, choices: BacktestOptions) -> ReturnsTable:
    """What today's portfolio is fitted to. Where assets come and go, that is the last window."""
    if not (isinstance(table, ChangingTable) and table.ragged):
        return table
    try:
        return table.latest(choices.window or usual_rules(rows_a_year(table)).window)
    except DataError as error:
        raise EngineError(str(error), Remedy.of("Use the usual lookback", window=None)) from None


def history_of(table: ReturnsTable, benchmark: str | None) -> History:
    """A table can have an index that nobody asked to track."""
    index = table.index.returns if benchmark and table.index else None
    history = History(table.returns, table.names, index, index=market_returns(table))
    if isinstance(table, ChangingTable):
        return replace(history, carried=table.carried, resumptions=table.resumptions)
    return history


def survivorship_warning(table: ReturnsTable) -> str | None:
    if not table.survivors:
        return None
    remedy = (
        " The changing universe keeps them."
        if table.ragged and not isinstance(table, ChangingTable)
        else ""
    )
    return (
        "Survivorship bias: assets that failed or left are missing, or are cut off before they do, "
        f"so every result here is flattered.{remedy}"
    )


def rows_a_year(table: ReturnsTable) -> float:
    require_history(table, "A backtest")
    years_in("year", table, "A backtest's figures are per year")
    return periods_in("year", table.periods_per_year)


def paper_choices(beta: float = BETAS[0], gamma: float = GAMMAS[0]) -> Choices:
    """The setting of the paper's out-of-sample test, per year, for a daily β and γ."""
    target = TARGET_OVER_RATE * RISK_FREE
    daily = Choices(model="min-risk", target=target, gamma=gamma, beta=beta, risk_free=RISK_FREE)
    return daily.rescaled(DAYS_A_YEAR)


def paper_row_choices(row: int) -> Choices:
    """Those of a row of the paper's table, from 1."""
    return paper_choices(*PAPER_ROWS[row])


def paper_grid(backtest: BacktestOptions) -> BacktestOptions:
    """With the paper's whole table as its grid, per year."""
    return replace(backtest, betas=BETAS, gammas=GAMMAS).rescaled(DAYS_A_YEAR)


def _rules(choices: Choices, backtest: BacktestOptions, per_year: float) -> Rules:
    rules = paper_rules(per_year) if backtest.paper_protocol else usual_rules(per_year)
    return replace(
        rules,
        window=rules.window if backtest.window is None else backtest.window,
        hold=rules.hold if backtest.hold is None else backtest.hold,
        cost=backtest.cost or 0.0,
        borrow_fee=backtest.borrow_fee,
        delisting_return=backtest.delisting_return,
        screen=rules.screen or choices.screen,
    )
