"""`path`: the best portfolio of every size, by Sharpe ratio or for a goal."""

import argparse
from dataclasses import replace

from sparse_frontier.commands.flags import Inputs, add_flags, has_goal, read_problem, values_given
from sparse_frontier.commands.report import Report, text_table, with_notes
from sparse_frontier.commands.searching import stop_note, watched_search
from sparse_frontier.data.common import listed
from sparse_frontier.engine import EngineError, Setting, SharpePath, solve
from sparse_frontier.engine.analysis import beta_intervals
from sparse_frontier.engine.problem import SizePath
from sparse_frontier.engine.search import open_search, solve_with
from sparse_frontier.study.options import AssetOptions, GoalOptions, MandateOptions
from sparse_frontier.study.posing.problems import Problem
from sparse_frontier.study.posing.remedies import ATTEMPT_SECONDS
from sparse_frontier.study.posing.settling import Settled
from sparse_frontier.study.tables.sparsity import size_rows, step_rows

NAMES_SHOWN = 8


def add_options(parser: argparse.ArgumentParser) -> None:
    add_flags(parser, "goal (needed only with a mandate)", GoalOptions)
    add_flags(parser, "assets", AssetOptions)
    add_flags(parser, "mandate (weights in percent of wealth)", MandateOptions)


def attempt(given: Inputs, args: argparse.Namespace) -> None:
    problem = _problem(given.settled(), args)
    solve(problem.market, problem.setting, problem.constraints, time_limit=ATTEMPT_SECONDS)


def run(given: Inputs, args: argparse.Namespace) -> Report:
    inputs = given.settled()
    problem = _problem(inputs, args)
    setting = problem.setting if has_goal(args) else None
    with watched_search(problem.kernels) as (status, cancel):
        search = open_search(problem.market, problem.constraints, problem.setting)
        only = _each_size(problem.setting)
        path = search.run(args.time_limit, cancel, only=only, progress=status.following(_summary))
        if not isinstance(path, SharpePath) and not beta_intervals(path, problem.setting):
            left = max(args.time_limit - path.seconds, 0)
            solve_with(search, problem.setting, left, cancel)  # says why
    sizes = [k for k in path.sizes if k <= (problem.setting.max_assets or k)]
    notes = [*inputs.notes, *problem.market.notes]
    if not path.sizes:
        notes.append(f"No asset beats {inputs.units.baseline}, so the best portfolio holds none.")
    elif path.sizes.stop <= (problem.setting.max_assets or path.max_size):
        gain = "Sharpe ratio" if isinstance(path, SharpePath) else "objective"
        notes.append(f"More than {path.sizes.stop - 1} holdings add nothing to the {gain}.")
    if not path.proven[: (problem.setting.max_assets or path.max_size) + 1].all():
        notes.append(stop_note(cancel, path.seconds, args.time_limit))
    payload = {"sizes": size_rows(path, sizes, setting), "seconds": path.seconds, "notes": notes}
    parts = [
        _table(path, sizes, setting, inputs),
        f"{_summary(path, sizes)}, in {path.seconds:.3f} s.",
    ]
    if setting is not None:
        payload["steps"] = step_rows(path, setting)
        parts.append(_steps(path, setting))
    return Report(payload, with_notes("\n\n".join(parts), notes))


def _problem(inputs: Settled, args: argparse.Namespace) -> Problem:
    if has_goal(args):
        return read_problem(inputs)
    any_goal = replace(inputs.choices, risk_budget=1.0)  # all have the same path
    problem = read_problem(replace(inputs, choices=any_goal))
    if problem.given.mandate or values_given(args, GoalOptions):
        cause = (
            "Under a mandate the best assets depend on"
            if problem.given.mandate
            else "These options need"
        )
        raise EngineError(f"{cause} a goal. Add --risk-budget, --target or --least-risk.")
    return problem


def _each_size(setting: Setting) -> list[Setting]:
    """With a cap on holdings, the settings that prove each size up to it, and no larger one."""
    caps = range(max(setting.min_assets, 1), (setting.max_assets or 0) + 1)
    return [replace(setting, beta=0.0, max_assets=cap) for cap in caps]


def _summary(path: SizePath, sizes: list[int] | None = None) -> str:
    sizes = list(path.sizes) if sizes is None else sizes
    proven = int(path.proven[sizes].sum())
    gap = f", widest gap {path.gap[sizes].max():.2%}" if proven < len(sizes) else ""
    return f"{proven} of {len(sizes)} sizes proven{gap}"


def _table(path: SizePath, sizes: list[int], setting: Setting | None, inputs: Settled) -> str:
    rows = [["k", f"{inputs.units.ratio} per {inputs.units.per}", "Proof", "Assets"]]
    for k in sizes:
        proof = "proven" if path.proven[k] else f"gap {100 * path.gap[k]:.2g}%"
        rows.append([str(k), f"{path.sharpe[k]:.6f}", proof, _assets(path, k)])
    if setting is None:
        return text_table(rows, ">><<")
    values = [
        "Objective before β",
        *(f"{value:.8g}" for value in path.values(setting.model)[sizes]),
    ]
    return text_table(
        [[k, value, *rest] for (k, *rest), value in zip(rows, values, strict=True)], ">>><<"
    )


def _assets(path: SizePath, k: int) -> str:
    """Long supports are shown as changes from the size before."""
    names, now, before = path.market.names, set(path.supports[k]), set(path.supports[k - 1])
    if len(now) <= NAMES_SHOWN or not before:
        return listed((names[i] for i in sorted(now)), NAMES_SHOWN)
    changes = [f"+{names[i]}" for i in sorted(now - before)]
    return listed(changes + [f"-{names[i]}" for i in sorted(before - now)], NAMES_SHOWN)


def _steps(path: SizePath, setting: Setting) -> str:
    rows = [
        (
            str(step.size),
            f"{step.low:.6g}",
            f"{step.high:.6g}",
            "proven" if step.proven else "so far",
        )
        for step in beta_intervals(path, setting)
    ]
    return text_table([("Holdings", "β from", "β below", ""), *rows], ">>><")
