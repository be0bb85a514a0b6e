"""The paper's experiment on any panel: time, error and node reduction by β and drop rate.

    python -m benchmarks.paper_tables FILE [--betas B ...] [--drop-rates R ...] [--cap SECONDS]

The settings are the paper's, in percent a row. Our exact search takes the place of Gurobi.
"""

import argparse
import sys
from collections.abc import Iterator, Sequence
from functools import partial

from threadpoolctl import threadpool_limits

from benchmarks.machine import describe_machine
from benchmarks.peer_solvers.cases import MODELS, RISK_FREE, cases_for
from sparse_frontier.api import sources
from sparse_frontier.commands.data_flags import add_data_flags
from sparse_frontier.data import DataError
from sparse_frontier.engine import (
    Constraints,
    EngineError,
    InfeasibleError,
    Market,
    Setting,
    estimate_market,
    optimise,
)
from sparse_frontier.engine.paper import PaperResult, node_reduction, paper_search, relative_error
from sparse_frontier.engine.search import PathSearch, kernels_for
from sparse_frontier.study.sharing.keywords import AsFlags

DROP_RATES = (0.9, 0.7, 0.5, 0.3, 0.0)
COLUMNS = (
    "Model",
    "β",
    "Holdings",
    "Drop rate",
    "Algorithm 1 (s)",
    "Our search (s)",
    "Error (%)",
    "Nodes",
    "Without the rule",
    "Node reduction (%)",
)
LEGEND = (
    "Wall-clock times of one run on one thread. “>” marks a run that stopped unfinished, with the "
    "best that it had found. Error is against our search, and “*” marks one against a portfolio "
    "that is not proven optimal. Of two numbers of holdings, the first is Algorithm 1's. Node "
    "reduction needs both of its runs to finish. Algorithm 1 is our NumPy version of it."
)


def main(argv: list[str] | None = None) -> int:
    args = _parser().parse_args(argv)
    try:
        table = sources.load_table(sources.hold(args.files), vars(args), AsFlags())
        market = estimate_market(table.returns, table.names, risk_free=RISK_FREE)
        cases = cases_for(market.n_assets, args.models, args.betas)
        constraints = Constraints().screened(market, cases[0].setting.model.gamma)
        kernels_for()()
        kept = constraints.universe(market).size
        print(
            f"{table.title}: {table.n_periods:,} rows, and {kept} of {market.n_assets} assets "
            f"after the paper's screen. Each run is capped at {args.cap:g} s.\n"
        )
        _print_row(COLUMNS)
        _print_row(["---"] * len(COLUMNS))
        with threadpool_limits(1, "blas"):
            for case in cases:
                for row in rows(market, case.setting, constraints, args.drop_rates, args.cap):
                    _print_row([case.model, f"{case.setting.beta:g}", *row])
    except (DataError, EngineError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    print(f"\n{LEGEND}\n\n{describe_machine()}")
    return 0


def rows(
    market: Market, setting: Setting, constraints: Constraints, rates: Sequence[float], cap: float
) -> Iterator[list[str]]:
    """The cells from "Holdings" on, for each drop rate."""
    path = PathSearch(market, constraints).run(cap, threads=1, only=[setting])
    best = optimise(path, setting)
    ours = _marked(f"{path.seconds:.3f}", best.proven)
    for rate in rates:
        run = partial(paper_search, market, setting, constraints, drop_rate=rate, time_limit=cap)
        try:
            ruled = run()
        except InfeasibleError:
            yield ["–", f"{rate:g}", "infeasible", ours, "–", "–", "–", "–"]
            continue
        finished = ruled.stop == "finished"
        # Without the rule it takes at least as many nodes, so it would not finish either.
        plain = run(pruning=False) if finished else None
        saved = node_reduction(ruled, plain) if plain else None
        sizes = dict.fromkeys(each.support.size for each in (ruled.portfolio, best))
        error = relative_error(ruled.portfolio.objective, best.objective)
        yield [
            ", ".join(map(str, sizes)),
            f"{rate:g}",
            _marked(f"{ruled.seconds:.3f}", finished),
            ours,
            f"{100 * error:.2f}{'' if best.proven else '*'}",
            _nodes(ruled),
            _nodes(plain) if plain else "–",
            "–" if saved is None else f"{100 * saved:.1f}",
        ]


def _nodes(result: PaperResult) -> str:
    return _marked(f"{result.nodes:,}", result.stop == "finished")


def _marked(figure: str, finished: bool) -> str:
    return figure if finished else f"> {figure}"


def _print_row(cells: Sequence[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def _drop_rate(text: str) -> float:
    try:
        if 0 <= float(text) < 1:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"give a fraction from 0 to below 1, not {text!r}")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("--models", nargs="+", choices=list(MODELS), default=list(MODELS))
    add("--betas", nargs="+", type=float, help="default: the paper's, for its nearest panel size")
    add(
        "--drop-rates",
        nargs="+",
        type=_drop_rate,
        default=DROP_RATES,
        metavar="FRACTION",
        help=f"default: {' '.join(f'{rate:g}' for rate in DROP_RATES)}",
    )
    add("--cap", type=float, default=10.0, metavar="SECONDS", help="for each run (default: 10)")
    add_data_flags(parser)
    return parser


if __name__ == "__main__":
    sys.exit(main())
