"""Our search beside other solvers, on the paper's grid of sizes and β.

    python -m benchmarks.peers [FOLDER] [--panels PATTERN ...] [--peers NAME ...] [--cap SECONDS]

Without a folder the markets are simulated. Peers that are not installed are passed over:
`pip install pyscipopt gurobipy`, and R with its package leaps. Exits 1 if solvers disagree.
"""

import argparse
import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fnmatch import fnmatch
from importlib import metadata
from pathlib import Path

from threadpoolctl import threadpool_limits

from benchmarks.machine import describe_machine
from benchmarks.peer_solvers import cone_model, in_house, leaps
from benchmarks.peer_solvers.cases import GRID, MODELS, RISK_FREE, Case, cases_for
from benchmarks.peer_solvers.outcome import Outcome
from sparse_frontier.data import DataError, load_files, simulate_market
from sparse_frontier.engine import EngineError, Market, estimate_market
from sparse_frontier.engine.search import kernels_for

AGREEMENT = 1e-5  # relative; the cone solvers meet their constraints only to about 1e-6
SIMULATED_ROWS = 4276  # as in the paper's larger panels
QUICK_SECONDS, QUICK_RUNS = 0.2, 5


@dataclass(frozen=True)
class Peer:
    title: str
    solve: Callable[[Market, Case, float, int], Outcome]
    version: Callable[[], str | None] = lambda: ""  # None if it is not installed
    whole_path: bool = False  # one run answers every case of a panel


def _installed(package: str) -> str | None:
    try:
        return f"({package} {metadata.version(package)})"
    except metadata.PackageNotFoundError:
        return None


PEERS = {
    "ours": Peer("Ours", in_house.ours),
    "path": Peer("Ours, whole path", in_house.our_path, whole_path=True),
    "paper": Peer("Algorithm 1", in_house.paper),
    "warm": Peer("Algorithm 1, warm start", in_house.warm_paper),
    "scip": Peer("SCIP", cone_model.scip, lambda: _installed("pyscipopt")),
    "gurobi": Peer("Gurobi", cone_model.gurobi, lambda: _installed("gurobipy")),
    "leaps": Peer("leaps, whole path", leaps.leaps, leaps.leaps_version, whole_path=True),
}


def main(argv: list[str] | None = None) -> int:
    args = _parser().parse_args(argv)
    wanted = [name for name in PEERS if name in args.peers or (name == "path" and args.ratios)]
    versions = {name: PEERS[name].version() for name in wanted}
    names = [name for name in wanted if versions[name] is not None]
    panels = list(_panels(args.folder, args.panels))
    if not panels or not names:
        print("Nothing to run: no panel matches, or no chosen peer is installed.", file=sys.stderr)
        return 2
    kernels_for()()

    print(_row(["Panel", "Assets", "Model", "β", "Held", *(PEERS[name].title for name in names)]))
    print(_row(["---"] * (5 + len(names))))
    disputes, compared = [], 0
    for title, market in panels:
        for case, outcomes in _run_panel(market, names, args):
            found = {name: outcome.best(market, case.setting) for name, outcome in outcomes.items()}
            scores = {name: score for name, score in found.items() if score is not None}
            best, held = min(scores.values(), default=(0.0, "?"))
            excess = {n: (value - best) / (abs(best) or 1.0) for n, (value, _) in scores.items()}
            unit = outcomes["path"] if args.ratios else None
            cells = [_cell(outcomes[name], excess.get(name), unit) for name in names]
            label = [title, str(market.n_assets), case.model, f"{case.setting.beta:.0e}"]
            print(_row([*label, str(held), *cells]), flush=True)
            disputes += [f"{name} on {' '.join(label)}" for name in refuted(outcomes, excess)]
            provers = {"ours" if n == "path" else n for n in names if outcomes[n].proven}
            compared += len(provers) > 1

    print(f"\n{_legend(args, versions)}\n")
    if disputes:
        print(f"DISAGREEMENT: another solver beat the proven optimum of {'; '.join(disputes)}.")
        return 1
    print(
        f"Two or more solvers proved {compared} of the cases, and agreed to {AGREEMENT:g} in each."
    )
    return 0


def refuted(outcomes: Mapping[str, Outcome], excess: Mapping[str, float]) -> list[str]:
    """The solvers that claimed an optimum, and were beaten by any other, finished or not."""
    return [n for n, outcome in outcomes.items() if outcome.proven and excess[n] > AGREEMENT]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("folder", nargs="?", type=Path, help="CSV files of prices or returns, one panel each")
    add("--panels", nargs="+", default=["*"], metavar="PATTERN", help="parts of their names")
    add("--peers", nargs="+", choices=list(PEERS), default=list(PEERS))
    add("--models", nargs="+", choices=list(MODELS), default=list(MODELS))
    add("--betas", nargs="+", type=float, help="in place of the paper's")
    add("--cap", type=float, default=60.0, metavar="SECONDS", help="for each run (default: 60)")
    add("--threads", type=int, default=1, help="for us and Gurobi; the rest have one (default: 1)")
    add("--ratios", action="store_true", help="also give times as multiples of our whole path's")
    return parser


def _panels(folder: Path | None, patterns: list[str]) -> Iterator[tuple[str, Market]]:
    sources: dict[str, Path | int] = {f"simulated_{size}": size for size in GRID}
    if folder is not None:
        sources = {path.name.partition(".csv")[0]: path for path in sorted(folder.glob("*.csv*"))}
    markets = {}
    for title, source in sources.items():
        if not any(fnmatch(title, f"*{pattern}*") for pattern in patterns):
            continue
        try:
            if isinstance(source, int):
                table = simulate_market(source, SIMULATED_ROWS, seed=0)
            else:
                table = load_files([source])
            markets[title] = estimate_market(table.returns, table.names, risk_free=RISK_FREE)
        except (DataError, EngineError) as error:
            print(f"Passed over {title}: {error}", file=sys.stderr)
    return iter(sorted(markets.items(), key=lambda item: item[1].n_assets))


def _run_panel(
    market: Market, names: list[str], args: argparse.Namespace
) -> Iterator[tuple[Case, dict[str, Outcome]]]:
    outcomes: dict[str, Outcome] = {}
    for case in cases_for(market.n_assets, args.models, args.betas):
        for name in names:
            if name not in outcomes or not PEERS[name].whole_path:
                outcomes[name] = _measure(PEERS[name], market, case, args.cap, args.threads)
        yield case, dict(outcomes)


def _measure(peer: Peer, market: Market, case: Case, cap: float, threads: int) -> Outcome:
    """A quick run is mostly noise, so it is repeated and the median is kept."""
    with threadpool_limits(1, "blas"):
        try:
            runs = [peer.solve(market, case, cap, threads)]
        except EngineError:
            return Outcome(0.0, stopped="infeasible")
        if runs[0].stopped is None and runs[0].seconds < QUICK_SECONDS:
            runs += [peer.solve(market, case, cap, threads) for _ in range(QUICK_RUNS - 1)]
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def _cell(outcome: Outcome, excess: float | None, unit: Outcome | None) -> str:
    seconds = outcome.seconds
    text = outcome.stopped or (
        f"{1000 * seconds:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"
    )
    if excess is not None and excess > AGREEMENT:
        text += f" (+{100 * excess:.2f}%)"
    if unit is not None and unit.proven and unit is not outcome and seconds > 0:
        ratio = float(f"{seconds / unit.seconds:.3g}")
        text += f", {'over ' if outcome.stopped else ''}{ratio:,g}×"
    return text


def _row(cells: list[str]) -> str:
    return f"| {' | '.join(cells)} |"


def _legend(args: argparse.Namespace, versions: Mapping[str, str | None]) -> str:
    outside = [
        f"{name} {'is not installed' if v is None else v}"
        for name, v in versions.items()
        if v != ""
    ]
    return (
        f"Wall-clock times, capped at {args.cap:g} s a run, with {args.threads} thread(s) for our "
        "search and Gurobi and one for the rest. A percentage is how far an objective lies above "
        "the best found. The warm start uses the paper's highest drop rate for the case, or 0.3, "
        "and proves nothing. Algorithm 1 is our NumPy version of it.\n\n"
        f"{describe_machine()}" + (f" Peers: {'; '.join(outside)}." if outside else "")
    )


if __name__ == "__main__":
    sys.exit(main())
