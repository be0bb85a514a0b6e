"""`path`: the best Sharpe ratio of every portfolio size."""

import argparse

from data.common import listed
from engine import SharpePath
from engine.problem import SizePath
from engine.search import PathSearch
from study.options import AssetOptions
from study.problems import build_constraints
from study.tables.sparsity import size_rows

from .data_options import load_table
from .flags import add_flags, read_choices, read_market
from .report import Report, text_table, with_notes
from .searching import stop_note, watched_search

NAMES_SHOWN = 8


def add_options(parser: argparse.ArgumentParser) -> None:
    add_flags(parser, "assets", AssetOptions)


def run(args: argparse.Namespace) -> Report:
    table = load_table(args)
    notes = list(table.notes)
    choices = read_choices(args, table, notes)
    market = read_market(table, choices)
    constraints = build_constraints(choices, market.names)
    with watched_search(constraints) as (status, cancel):
        search = PathSearch(market, constraints)
        path = search.run(args.time_limit, cancel, progress=status.following(_summary))
    notes += market.notes
    if path.sizes.stop <= path.max_size:
        notes.append(f"More than {path.sizes.stop - 1} holdings add nothing to the Sharpe ratio.")
    if not path.proven.all():
        notes.append(stop_note(cancel))
    rows = [
        ("k", f"Sharpe per {choices.units}", "Proof", "Assets"),
        *(_row(path, k) for k in path.sizes),
    ]
    text = f"{text_table(rows, '>><<')}\n\n{_summary(path)}, in {path.seconds:.3f} s."
    return Report(
        {"sizes": size_rows(path), "seconds": path.seconds, "notes": notes}, with_notes(text, notes)
    )


def _summary(path: SizePath) -> str:
    proven = int(path.proven[path.sizes].sum())
    gap = f", widest gap {path.gap.max():.2%}" if proven < len(path.sizes) else ""
    return f"{proven} of {len(path.sizes)} sizes proven{gap}"


def _row(path: SharpePath, k: int) -> tuple[str, ...]:
    """Long supports are shown as changes from the size before."""
    names, now, before = path.market.names, set(path.supports[k]), set(path.supports[k - 1])
    if len(now) <= NAMES_SHOWN:
        assets = [names[i] for i in sorted(now)]
    else:
        assets = [f"+{names[i]}" for i in sorted(now - before)]
        assets += [f"-{names[i]}" for i in sorted(before - now)]
    proof = "proven" if path.proven[k] else f"gap {100 * path.gap[k]:.2g}%"
    return str(k), f"{path.sharpe[k]:.6f}", proof, listed(assets, NAMES_SHOWN)
