"""The mandate search: the time to a first portfolio and to a proof, and whole frontiers.

    python -m benchmarks.mandate_speed PANELS REFERENCE [--only PATTERN] [--limit SECONDS]

docs/benchmarks.md names the files. Reading and compiling are not timed.
"""

import statistics
import time
import warnings
from itertools import chain

from benchmarks.machine import describe_machine, peak_megabytes
from benchmarks.mandate_cases import Case, buy_in_cases, case_parser, listed_cases
from sparse_frontier.engine import Portfolio, UnitsWarning, optimise
from sparse_frontier.engine.analysis import FrontierSearch
from sparse_frontier.engine.search import MandateSearch

RUNS = 3
FRONTIERS = ("best10_82", "best10_419")
FRONTIER_EDGE = 45.0


def first_portfolio(case: Case) -> float:
    start, problem = time.perf_counter(), case.problem
    MandateSearch(problem.market, problem.constraints, problem.setting).find_any(
        problem.setting, 60, None
    )
    return time.perf_counter() - start


def proof(case: Case, limit: float, threads: int = 2) -> tuple[float, Portfolio]:
    """The median time of a few runs, or of one if it is long."""
    problem, times = case.problem, list[float]()
    while len(times) < RUNS and sum(times) < 3:
        start = time.perf_counter()
        search = MandateSearch(problem.market, problem.constraints, problem.setting)
        best = optimise(search.run(limit, only=[problem.setting], threads=threads), problem.setting)
        times.append(time.perf_counter() - start)
    return statistics.median(times), best


def frontier(case: Case) -> str:
    start, problem = time.perf_counter(), case.problem
    points = (
        FrontierSearch(problem.market, problem.constraints, problem.setting, FRONTIER_EDGE)
        .run(60)
        .points
    )
    proven, seconds = sum(point.proven for point in points), time.perf_counter() - start
    return (
        f"The frontier of {case.name}: {proven} of {len(points)} points proven in {seconds:.2f} s."
    )


def main() -> None:
    parser = case_parser(__doc__)
    parser.add_argument("--limit", type=float, default=60.0, metavar="SECONDS")
    args, frontiers = parser.parse_args(), []
    warnings.simplefilter("ignore", UnitsWarning)  # the published problems have units of their own
    print("| Case | First portfolio | Proof | Against the best known |\n" + "| --- " * 4 + "|")
    for case in chain(listed_cases(args), buy_in_cases(args)):
        case.problem.kernels()
        first, (seconds, best) = first_portfolio(case), proof(case, args.limit)
        outcome = f"{seconds:.3f} s" if best.proven else f"gap {best.gap:.1%} after {seconds:.0f} s"
        excess = (best.objective - case.best_known) / abs(case.best_known)
        print(f"| {case.name} | {first:.3f} s | {outcome} | {excess:+.1e} |", flush=True)
        frontiers += [frontier(case)] if case.name in FRONTIERS else []
    print("", *frontiers, f"Peak memory, with reading: {peak_megabytes():.0f} MB.", sep="\n")
    print(describe_machine())


if __name__ == "__main__":
    main()
