"""The options that only a backtest has."""

from dataclasses import dataclass

from sparse_frontier.engine.backtest import BETAS, GAMMAS, MOST_COST, MOST_FEE

from .declaration import Options, Scaling, option
from .kinds import Figure, Figures, Switch, Whole

MOST_SECONDS = 600


@dataclass(frozen=True, kw_only=True)
class WalkOptions(Options):
    """How any walk forward goes. A length that is None follows the frequency of the data."""

    window: int | None = option(
        None,
        Whole(1),
        Scaling.NONE,
        "the lookback: how many days, weeks or months, as the data has, to estimate from (daily "
        "default: 252)",
        metavar="N",
    )
    hold: int | None = option(
        None,
        Whole(1),
        Scaling.NONE,
        "rebalance every N of them (daily default: 21, and 63 in `compare`)",
        metavar="N",
    )
    cost: float | None = option(
        None,
        Figure(0, MOST_COST),
        Scaling.NONE,
        "basis points of the value traded that the accounts are charged; the optimiser heeds "
        "--trade-cost instead (default: 0, and 10 in `compare`)",
        metavar="BPS",
    )
    borrow_fee: float = option(
        0.0,
        Figure(0, MOST_FEE),
        Scaling.NONE,
        "percent a year of the value sold short, whatever --per is (default: 0)",
        metavar="PERCENT",
    )
    changing_universe: bool = option(
        False,
        Switch(),
        Scaling.NONE,
        "cut no date for assets that list late or leave: each window chooses among those that have "
        "a return throughout it",
    )
    delisting_return: float = option(
        0.0,
        Figure(-100, MOST_FEE),
        Scaling.NONE,
        "with --changing-universe, the return on the last price of a holding whose prices end "
        "(default: 0)",
        metavar="PERCENT",
    )


@dataclass(frozen=True, kw_only=True)
class BacktestOptions(WalkOptions):
    paper_protocol: bool = option(
        False,
        Switch(),
        Scaling.NONE,
        "as in the paper: screen, skip dates with no asset, keep weights constant, and "
        "default to --per period --risk-free 0.005 --target 0.00525 --gamma 0.1 --beta 1e-6",
    )
    betas: tuple[float, ...] = option(
        (), Figures(), Scaling.RATE, "add a grid over these values of β", metavar="X[,X...]"
    )
    gammas: tuple[float, ...] = option(
        (), Figures(), Scaling.ROOT, "add a grid over these values of γ", metavar="X[,X...]"
    )
    # The command has --time-limit, --beta and --gamma for these two.
    backtest_seconds: int = option(
        30, Whole(1, MOST_SECONDS), Scaling.NONE, "the page's time limit", flag=None
    )
    paper_row: int = option(
        1,
        Whole(1, len(BETAS) * len(GAMMAS)),
        Scaling.NONE,
        "the row of the paper's table that the page runs",
        flag=None,
    )
