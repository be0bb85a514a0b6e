"""The mandate search beside CPLEX, in one run and on one thread each.

    pip install ".[peers]"
    python -m benchmarks.mandate_peers PANELS REFERENCE [--only PATTERN] [--cap SECONDS]

A run that reaches the cap counts as the cap, which understates the ratio.
"""

import math
import statistics
from importlib.util import find_spec

from benchmarks.machine import describe_machine
from benchmarks.mandate_cases import case_parser, listed_cases
from benchmarks.mandate_speed import proof
from benchmarks.peer_solvers.cplex_mandate import Result, solve_by_cplex

SLOW = 1.0  # seconds; quicker runs of CPLEX are left out of the mean ratio


def cell(result: Result | None, objective: float) -> str:
    if result is None:
        return "licence"
    if result.proven:
        return f"{result.seconds:.2f} s"
    behind = (result.objective - objective) / abs(objective)
    return "timeout" + (
        " (none)" if math.isinf(behind) else f" ({behind:+.2%})" if abs(behind) > 5e-5 else ""
    )


def main() -> None:
    parser = case_parser(__doc__)
    parser.add_argument("--cap", type=float, default=40.0, metavar="SECONDS")
    args = parser.parse_args()
    if find_spec("cplex") is None:
        parser.error('CPLEX is not installed. Run: pip install ".[peers]"')
    print("| Case | Ours | CPLEX, big-M | CPLEX, perspective |\n" + "| --- " * 4 + "|")
    ratios: dict[str, list[float]] = {"the big-M model": [], "the quicker model": []}
    differences = [0.0]
    for case in listed_cases(args):
        case.problem.kernels()
        seconds, best = proof(case, args.cap, threads=1)
        results = [
            solve_by_cplex(case.problem, args.cap, perspective) for perspective in (False, True)
        ]
        ours = f"{1000 * seconds:.0f} ms" if best.proven else "timeout"
        print(
            f"| {case.name} | {ours} | {' | '.join(cell(r, best.objective) for r in results)} |",
            flush=True,
        )
        times = [result.seconds for result in results if result]
        if times and (best.proven or any(result and result.proven for result in results)):
            for name, theirs in zip(ratios, (times[0], min(times)), strict=True):
                ratios[name] += [theirs / seconds] if theirs > SLOW else []
        differences += [
            abs(r.objective / best.objective - 1) for r in results if r and r.proven and best.proven
        ]
    print(f"\nWhere both are proven, the objectives agree to {max(differences):.0e}.")
    for name, each in ratios.items():
        if each:
            print(
                f"Where {name} takes over {SLOW:g} s ({len(each)} cases), ours is "
                f"{statistics.geometric_mean(each):.0f} times faster by geometric mean, "
                f"and at least {min(each):.0f}."
            )
    print(describe_machine())


if __name__ == "__main__":
    main()
