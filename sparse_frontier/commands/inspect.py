"""Show how the files were read and cleaned."""

import argparse
import math

from sparse_frontier.commands.data_flags import caution_text
from sparse_frontier.commands.flags import Inputs
from sparse_frontier.commands.report import Report, text_table, with_notes
from sparse_frontier.data.common import count, statistics, when
from sparse_frontier.engine import EngineError
from sparse_frontier.engine.market import Per, periods_in
from sparse_frontier.study.posing.markets import build_estimator, build_market


def add_options(parser: argparse.ArgumentParser) -> None:
    """The options that all commands share are enough."""


def attempt(given: Inputs, args: argparse.Namespace) -> None:
    """Whatever could be read can be shown."""


def run(given: Inputs, args: argparse.Namespace) -> Report:
    table, choices, notes = given.table, given.choices, list(given.notes)
    # Without a frequency there is still much to show, but no figure per year.
    known = choices.units == "period" or table.periods_per_year is not None
    per: Per = choices.units if known else "period"
    chosen_means = choices.mean != "sample" or bool(choices.view)
    figures = statistics(table, periods_in(per, table.periods_per_year))
    try:
        market = build_market(table, build_estimator(table, choices, per))
    except EngineError as error:
        notes.append(f"No portfolio can be built on this data. {error}")
        if chosen_means:
            notes.append("The means shown are the data's own.")
    else:
        notes += market.notes
        if chosen_means:
            figures["mean"] = market.mean
        if choices.view:
            notes.append("The means shown include your views.")
    if not known:
        notes.append("Pass --frequency daily|weekly|monthly, or --per period.")
    first, last = (None, None) if table.dates is None else map(when, table.dates[[0, -1]])
    payload: dict[str, object] = {
        "assets": table.n_assets,
        "periods": table.n_periods,
        "first": first,
        "last": last,
        "kind": "moments" if table.moments else table.kind,
        "periods_per_year": table.periods_per_year,
        "mean": {
            name: mean if known and math.isfinite(mean) else None
            for name, mean in figures["mean"].items()
        },
        "notes": notes,
    }
    flaws = {"cautions": list(map(caution_text, table.cautions)), "dropped": table.dropped}
    payload |= {key: found for key, found in flaws.items() if found}

    history = "no history" if table.moments else count(table.n_periods, "return")
    summary = [f"{table.title}: {count(table.n_assets, 'asset')}", history]
    summary += [f"{first} to {last}"] if first else []
    summary += (
        [f"{per_year:g} a year"] if (per_year := table.periods_per_year) and table.n_periods else []
    )
    rows = [["Asset", f"Mean, % a {per}", f"Volatility, % a {per}", "Worst, %", "Best, %"]]
    rows += [[name, *map(_figure, row[:4])] for name, *row in figures.itertuples()]
    width = len(rows[-1])  # moments have no worst or best period
    listing = text_table([row[:width] for row in rows], "<>>>>"[:width])
    lines = [", ".join(summary), *(f"Read as: {how}" for how in table.detected)]
    return Report(payload, with_notes("\n".join([*lines, "", listing]), notes))


def _figure(value: float) -> str:
    return f"{value:.3f}" if math.isfinite(value) else "none"
