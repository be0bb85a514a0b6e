"""What the reader of a backtest should know about how it went."""

from collections.abc import Iterator, Mapping

from ..analysis import AS_CHOSEN
from ..common import some_names
from .history import History
from .performance import Performance
from .plan import LABELS, Plan
from .track import Track
from .window import WindowFit


def coverage_notes(
    plan: Plan,
    n_rows: int,
    fits: Mapping[int, WindowFit],
    dated: int,
    unproven: int,
    failure: str | None,
) -> Iterator[str]:
    planned, fitted = len(plan.rules.starts(n_rows)), len(fits)
    covered = f"covers the first {fitted} of {planned} windows."
    if failure:
        yield f"{failure} The backtest {covered}"
    elif fitted < planned:
        yield f"The backtest was cancelled, and {covered}"
    if dated < fitted:
        yield (
            f"No asset passes the screen on {fitted - dated} of {fitted} dates. Every strategy "
            "skips those."
        )
    if unproven:
        remedy = "More time would not change that."
        if plan.drop_rate or any(fit.cut_short for fit in fits.values()):
            change = "A drop rate of 0" if plan.drop_rate else "A longer time limit"
            remedy = f"{change} may change the results."
        yield (
            f"In {unproven} of {fitted} windows a portfolio is the best found, and is not proven "
            f"optimal. {remedy}"
        )


def estimation_notes(names: tuple[str, ...], fits: Mapping[int, WindowFit]) -> Iterator[str]:
    if shrunk := sum(fit.shrunk for fit in fits.values()):
        yield (
            f"In {shrunk} of {len(fits)} windows the covariance was singular or nearly so, and was "
            "replaced by Ledoit–Wolf shrinkage. The lookback needs more periods than there are "
            "assets."
        )
    if constant := sorted({asset for fit in fits.values() for asset in fit.constant}):
        listed = some_names(names, constant)
        yield f"Left out of the windows in which their returns never change: {listed}."


def mandate_notes(plan: Plan) -> Iterator[str]:
    mandate, charged = plan.constraints.mandate, plan.rules.cost
    if mandate:
        yield (
            "The mandate applies at every rebalance, though not to equal weights. Between "
            "rebalances, weights may drift past its limits."
        )
    if plan.sequential:
        limited = mandate.max_turnover is not None or mandate.limits_trades
        exempt = " The first purchase has no limit on trading." * limited
        yield f"The backtest starts from cash, whatever you hold now.{exempt}"
    if mandate.max_active_group is not None or any(not x.of_index for x in mandate.exposures):
        yield "The asset table's figures are today's, in every window. That is hindsight."
    if mandate.trade_cost and not charged:
        yield (
            f"The mandate's trading cost of {mandate.trade_cost:g} bp steers the optimiser, but "
            "the accounts are charged nothing. To charge them, set the backtest's cost."
        )
    elif charged and not mandate.trade_cost:
        yield (
            f"The accounts are charged {charged:g} bp, which the optimiser ignores. To "
            "make it trade less, set the mandate's trading cost."
        )


def strategy_notes(plan: Plan, performance: Mapping[str, Performance]) -> Iterator[str]:
    mandate = plan.constraints.mandate
    if plan.gamma_only_scales:
        yield (
            "With a risk budget (P2), the robust and the sparse strategy hold the same portfolio "
            "unless one is in cash. To see γ change the holdings, choose another uncertainty set."
        )
    if plan.derived != AS_CHOSEN:
        yield "Each window suggests its own figures, where you left them to their suggestions."
    for key, figures in performance.items():
        if figures.infeasible_windows:
            doubt = ", or found none in time," if figures.unproven_windows else ""
            held = "kept what it held" if mandate else "held cash"
            against = f" against {plan.benchmark}" if plan.benchmark else ""
            remedy = " Loosen the goal or a limit." if mandate else ""
            yield (
                f"{LABELS[key]} had no feasible portfolio{against}{doubt} in "
                f"{figures.infeasible_windows} of {figures.rebalances} windows, and {held}.{remedy}"
            )
        if figures.ruined:
            yield (
                f"{LABELS[key]} lost everything in holding period {figures.rebalances}, and its "
                "figures end there. Lower the target or the risk budget."
            )


def accounting_notes(plan: Plan, history: History, robust: Track) -> Iterator[str]:
    rules = plan.rules
    if history.changing:
        yield from _gap_notes(plan, history, robust)
    if not rules.borrow_fee and any((each.weights < 0).any() for each in robust.decisions):
        yield "Short sales cost nothing here, which flatters them. Set a borrow fee."
    if hindsight := plan.estimator.hindsight:
        yield hindsight


def _gap_notes(plan: Plan, history: History, robust: Track) -> Iterator[str]:
    tape = history.tape(plan.periods_per_year)
    delisted = sum(bool(tape.ended[each.row, each.asset]) for each in robust.exits)
    price = "its last price, which flatters one that failed: set a delisting return"
    if plan.rules.delisting_return:
        price = f"{plan.rules.delisting_return:+g}% on its last price"
    yield (
        "Each window chooses among the assets with a return throughout it. A holding "
        f"whose prices end is sold at {price}. {_happened(delisted)}"
    )
    if tape.halted.any():
        yield (
            "A holding whose prices pause for up to three months, as in a halt or on a holiday, "
            f"cannot be sold until they resume, and bears the move. {_happened(robust.halts)}"
        )
    suspended = len(robust.exits) - delisted
    if suspended:
        yield (
            "A holding whose prices pause for over three months is sold at its last price, which "
            f"flatters one that resumes lower. {_happened(suspended)}"
        )


def _happened(times: int) -> str:
    unit = "time" if times == 1 else "times"
    return f"That happened {times} {unit} to {LABELS['robust'].lower()}."
