"""`validate`: how the best portfolio of each size does on rows that it was not fitted to."""

import argparse
import time

from sparse_frontier.commands import solve
from sparse_frontier.commands.flags import Inputs, read_problem
from sparse_frontier.commands.report import Report, text_table, with_notes
from sparse_frontier.commands.search_options import uses_paper
from sparse_frontier.commands.searching import stop_note, watched_search
from sparse_frontier.engine import EngineError, InfeasibleError
from sparse_frontier.engine.problem import allowed_sizes
from sparse_frontier.engine.validation import (
    N_RUNS,
    Evidence,
    FoldSearch,
    SizeEvidence,
    weigh_evidence,
)
from sparse_frontier.study.evidence.held_out import (
    build_procedure,
    caveats,
    require_testable_means,
    sizes_to_test,
    verdict,
)
from sparse_frontier.study.posing.exposures import market_returns
from sparse_frontier.study.units import Units

add_options = solve.add_options


def attempt(given: Inputs, args: argparse.Namespace) -> None:
    inputs = given.settled()
    build_procedure(inputs.table, read_problem(inputs), inputs.choices)
    solve.attempt(given, args)


def run(given: Inputs, args: argparse.Namespace) -> Report:
    if uses_paper(args):
        raise EngineError(
            "`validate` needs every size, and the paper's algorithm finds one. Leave out --method."
        )
    require_testable_means(given.choices)
    inputs = given.settled()
    table, choices, units, notes = inputs.table, inputs.choices, inputs.units, [*inputs.notes]
    problem = read_problem(inputs)
    procedure, setting = build_procedure(table, problem, choices), problem.setting
    search = FoldSearch(table.returns, procedure, setting, market_returns(table))
    cap = min(setting.max_assets or table.n_assets, table.n_assets)
    capped = range(1, cap + 1) if cap < table.n_assets else ()

    with watched_search(search.kernels) as (status, cancel):
        start = time.perf_counter()

        def progress() -> None:
            elapsed = time.perf_counter() - start
            status.show(f"{elapsed:.0f} s: searching {N_RUNS} fits. Ctrl-C stops here.")

        fits = search.run(setting, capped, args.time_limit, cancel, progress)
    # This raises if the limits on holdings contradict each other.
    allowed_sizes(max((fit.path for fit in fits), key=lambda path: path.max_size), setting)
    sizes = [size for size in sizes_to_test(fits, setting) if size <= cap]
    evidence = weigh_evidence(table.returns, procedure, fits, setting, sizes, only_held=True)
    seconds = time.perf_counter() - start
    findings = verdict(evidence, units, choices.least_risk)
    if evidence.best is None:
        raise InfeasibleError(findings[0], proven=evidence.proven)

    notes += [*problem.market.notes, *caveats(evidence, fits, procedure)]
    if not evidence.proven:
        notes.append(stop_note(cancel, seconds, args.time_limit))
    payload: dict[str, object] = {
        "sizes": [_fields(each) for each in evidence.sizes],
        "equal_weights_sharpe": evidence.equal_weights,
        "equal_weights_error": evidence.equal_weights_error,
        "equal_weights_volatility": evidence.equal_weights_volatility,
        "best_k": evidence.best.size,
        "shortfall": evidence.best.shortfall,
        "benchmark": choices.benchmark,
        "verdict": " ".join(findings),
        "seconds": seconds,
        "notes": notes,
    }
    return Report(payload, with_notes(_text(evidence, evidence.best, findings, units), notes))


def _fields(each: SizeEvidence) -> dict[str, object]:
    return {
        "k": each.size,
        "fitted_sharpe": each.fitted,
        "held_out_sharpe": each.held_out,
        "error": each.error,
        "held_out_volatility": each.volatility,
        "net_exposure": each.net_exposure,
        "proven": each.proven,
        "like_best": each.like_best,
        "runs_held": each.runs_held,
    }


def _text(evidence: Evidence, best: SizeEvidence, findings: list[str], units: Units) -> str:
    def row(each: SizeEvidence) -> tuple[str, ...]:
        figures = (f"{figure:.4f}" for figure in (each.fitted, each.held_out, each.error))
        rank = "best" if each is best else "like the best" if each.like_best else ""
        proof = "proven" if each.proven else "not proven"
        return str(each.size), *figures, f"{each.volatility:.4g}%", proof, rank

    equal = f"{evidence.equal_weights:.4f}", f"{evidence.equal_weights_error:.4f}"
    rows = [
        ("k", "Mean of 5 fits", "Held out", "Error", f"Held-out {units.risk.lower()}", "Fits", ""),
        *map(row, evidence.sizes),
        ("Equal weights", "", *equal, f"{evidence.equal_weights_volatility:.4g}%", "", ""),
    ]
    advice = f"For that size, pass --max-assets {best.size} to `solve`."
    lines = "\n".join([*findings, advice])
    return f"{units.ratio}s per {units.per}\n\n{text_table(rows, '>>>>><<')}\n\n{lines}"
