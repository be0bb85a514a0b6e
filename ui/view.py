"""From this tab's table and choices to everything that a page shows."""

from dataclasses import dataclass, replace

import streamlit as st

from data import ReturnsTable
from engine import (
    Constraints,
    EngineError,
    InfeasibleError,
    Market,
    Portfolio,
    Setting,
    SharpePath,
    optimise,
)
from engine.restrictions import Lifted
from engine.search import compile_kernels
from engine.sparsity import Interval, beta_intervals
from ui.choices import Choices
from ui.controls import draw_controls
from ui.markets import suggestion_for, yearly_market
from ui.navigation import ensure_navigation
from ui.proof import draw_proof, start_proof
from ui.restrictions import lift_each, side_watches
from ui.searches import SEARCHES, Watch
from ui.state import current_choices, current_table, current_units, viewer_id
from ui.summary import draw_data_line
from ui.text import escape_markdown
from ui.units import Units

COMPILING = "Compiling the search. This can take a minute, and happens only on the first start…"


@dataclass(frozen=True, eq=False)
class View:
    """The market, setting, path, intervals and portfolio are all in the units on screen."""

    table: ReturnsTable
    choices: Choices  # per year, with every figure filled in
    units: Units
    setting: Setting
    path: SharpePath
    intervals: tuple[Interval, ...]  # of β
    portfolio: Portfolio | None
    infeasible: InfeasibleError | None  # why there is no portfolio
    lifted: tuple[Lifted, ...] = ()  # only with `price_restrictions`

    @property
    def market(self) -> Market:
        return self.path.market

    @property
    def constraints(self) -> Constraints:
        """After screening."""
        return self.path.constraints

    @property
    def beta_unit(self) -> str:
        return self.units.beta(self.choices.min_risk)


def current_view(
    *, live: bool = False, prove: bool = True, price_restrictions: bool = False
) -> View:
    """Draw the controls and the state of the proof, and return what they select.

    The page stops here, with a message, if there is no market or the controls contradict each
    other. It runs again when the search changes the portfolio or ends, and with `live` also every
    few seconds in between. A page with searches of its own passes `prove=False`: it gets no
    badge and no such reruns, and the background search leaves it the cores.
    """
    ensure_navigation()
    table, choices, units = current_table(), current_choices(), current_units()
    banner = st.container(gap="xsmall")
    try:
        with banner:
            view, watches, running = _build_view(table, choices, units, price_restrictions)
    except EngineError as error:
        SEARCHES.leave(viewer_id())
        draw_controls(choices, suggestion_for(table), units, table.names, steps=())
        banner.error(escape_markdown(str(error)), icon=":material/error:")
        st.stop()
    draw_controls(choices, suggestion_for(table), units, table.names, view.intervals)
    with banner:
        with st.container(horizontal=True, vertical_alignment="center"):
            draw_data_line(table)
            if prove:
                draw_proof(watches, running, view.portfolio, live)
            else:
                SEARCHES.leave(viewer_id())
        _draw_warnings(view)
    return view


def require_portfolio(view: View) -> Portfolio:
    """The portfolio. Without one the page stops, below the reason that `current_view` gave."""
    if view.portfolio is None:
        st.stop()
    return view.portfolio


def _build_view(
    table: ReturnsTable, choices: Choices, units: Units, price_restrictions: bool
) -> tuple[View, list[Watch], list[bool]]:
    with st.spinner(COMPILING, show_time=True):
        if note := compile_kernels():
            st.toast(note)
    with st.spinner("Estimating the market…"):
        suggestion = suggestion_for(table)
        choices = choices.filled(suggestion)
        market = yearly_market(table, choices.risk_free, choices.covariance)
        yearly = choices.setting(suggestion)
        watch = Watch(SEARCHES.job(market, choices.screened(market)), yearly)
        running = start_proof([watch])

    view = _read_view(table, choices, units, watch)
    if not price_restrictions or view.portfolio is None or not view.portfolio.holdings:
        return view, [watch], running
    sides = side_watches(market, choices, view.path, view.setting)
    watches = [watch, *sides.values()]
    running += start_proof(watches)[1:]
    lifted = lift_each(sides, view.path, view.portfolio, units)
    return replace(view, lifted=lifted), watches, running


def _read_view(table: ReturnsTable, choices: Choices, units: Units, watch: Watch) -> View:
    path = watch.job.path()
    path = path if units.years == 1 else path.rescaled(units.years)
    setting = watch.setting.rescaled(units.years)
    intervals = beta_intervals(path, setting)
    try:
        return View(table, choices, units, setting, path, intervals, optimise(path, setting), None)
    except InfeasibleError as error:
        return View(table, choices, units, setting, path, intervals, None, error)


def _draw_warnings(view: View) -> None:
    if unknown := view.choices.unknown_names(view.table.names):
        listed = escape_markdown(", ".join(unknown[:10]))
        st.warning(f"Not in this data, so ignored under “More restrictions”: {listed}.")
    for note in view.market.notes:
        st.warning(escape_markdown(note), icon=":material/warning:")
    if view.infeasible is not None:
        st.error(escape_markdown(str(view.infeasible)), icon=":material/block:")
