"""`compare`: the user's settings beside other recipes, held out and walked forward."""

import argparse
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any

from sparse_frontier.api.cluster import add_running_options, executor_for
from sparse_frontier.commands.flags import Inputs, add_flags, read_problem
from sparse_frontier.commands.report import Report, frame_text, with_notes
from sparse_frontier.commands.searching import StatusLine, watched_search
from sparse_frontier.data import ReturnsTable
from sparse_frontier.engine import EngineError, solve
from sparse_frontier.engine.analysis import HANDFUL, PLAIN_SUGGESTION, Suggestion, suggest
from sparse_frontier.engine.backtest import DEFAULT_WORKERS, WorkersError
from sparse_frontier.engine.comparison import Outcome, Resampling, Stability, Trial, finish
from sparse_frontier.study.evidence.comparison import (
    USUAL_RESAMPLES,
    Comparison,
    Lineup,
    caveats,
    line_up,
    method,
    verdict,
    weigh,
)
from sparse_frontier.study.evidence.plans import todays_table
from sparse_frontier.study.evidence.recipes import OWN, on_the_same_terms
from sparse_frontier.study.options import (
    AssetOptions,
    Choices,
    GoalOptions,
    MandateOptions,
    MarketOptions,
    WalkOptions,
)
from sparse_frontier.study.posing.markets import (
    build_estimator,
    build_market,
    require_history,
    years_in,
)
from sparse_frontier.study.posing.settling import settle
from sparse_frontier.study.sharing.scenario import ScenarioError, read_scenario
from sparse_frontier.study.tables.comparison import (
    comparison_table,
    equal_weights_row,
    recipe_rows,
    stability_rows,
    stability_table,
)

SMALL_MARKET = 40  # up to here a fit is mostly Python, for whose lock threads only queue


def add_options(parser: argparse.ArgumentParser) -> None:
    add_flags(parser, "setting", GoalOptions, needs_goal=True)
    add_flags(parser, "assets", AssetOptions)
    add_flags(parser, "mandate (weights in percent of wealth)", MandateOptions)
    add_flags(parser, "walking forward", WalkOptions)
    add = parser.add_argument_group("comparing").add_argument
    add(
        "--recipe",
        action="append",
        type=Path,
        default=[],
        metavar="SCENARIO.json",
        help="add a row; repeat it for more",
    )
    add(
        "--resamples",
        type=int,
        default=USUAL_RESAMPLES,
        metavar="N",
        help=f"histories on which your holdings are chosen again (default: {USUAL_RESAMPLES})",
    )
    add_running_options(parser, "recipes")


def attempt(given: Inputs, args: argparse.Namespace) -> None:
    _line_up(given, args, [])


def run(given: Inputs, args: argparse.Namespace) -> Report:
    notes = list(given.settled("year").notes)
    lineup = _line_up(given, args, list(_scenarios(given, args, notes)))
    kernels = {each for row in lineup.rows if row.recipe for each in row.recipe.kernels}
    usual = 1 if lineup.table.n_assets <= SMALL_MARKET else DEFAULT_WORKERS
    with (
        executor_for(args.dask, args.workers, usual) as (remote, workers),
        watched_search(*kernels) as (status, cancel),
        ThreadPoolExecutor(workers) as local,
    ):
        started = time.perf_counter()
        # The rows share the time limit, and as many run at once as there are workers.
        seconds = args.time_limit * min(workers / (len(lineup.rows) + 1), 1)
        work = finish if remote else partial(finish, cancel=cancel)
        tasks = _Tasks(remote or local, work, status, cancel)
        comparison, stability = tasks.compare(lineup, seconds, args.resamples)
    notes += [*["The comparison was interrupted."] * cancel.is_set(), *caveats(comparison)]
    return _report(comparison, stability, time.perf_counter() - started, notes)


def _line_up(given: Inputs, args: argparse.Namespace, more: list[tuple[str, Choices]]) -> Lineup:
    require_history(given.table, "A comparison")
    own = given.choices.rescaled(
        1 / years_in(given.choices.units, given.table, "A comparison is per year")
    )
    own = replace(own, gamma=own.gamma or 0.0, beta=own.beta or 0.0, units="year")
    today = settle(todays_table(given.table, own), own)
    problem = read_problem(today)
    best = solve(
        problem.market, problem.setting, problem.constraints, time_limit=args.time_limit / 20
    )
    size = (len(best.holdings) or own.max_assets or HANDFUL) if own.beta else own.max_assets
    more = [(name, _beside(recipe, own)) for name, recipe in more]
    return line_up(given.table, own, size, _plain_suggestion(today.table), more)


def _plain_suggestion(table: ReturnsTable) -> Suggestion:
    market = build_market(table, build_estimator(table, MarketOptions(), "year"))
    return suggest(market) or PLAIN_SUGGESTION


def _beside(recipe: Choices, own: Choices) -> Choices:
    return replace(
        on_the_same_terms(recipe, own), asset_table=recipe.asset_table or own.asset_table
    )


def _scenarios(
    given: Inputs, args: argparse.Namespace, notes: list[str]
) -> Iterator[tuple[str, Choices]]:
    for path in args.recipe:
        try:
            choices = read_scenario(path.read_bytes()).choices
        except OSError as error:
            raise EngineError(f"{path} cannot be read: {error.strerror}. Check its name.") from None
        except ScenarioError as error:
            raise EngineError(f"{path}: {error}") from None
        if choices.risk_free and not given.choices.risk_free:
            notes.append(f"“{path.stem}” has a cash rate of its own, but all rows use --risk-free.")
        yield path.stem, choices


class _Tasks:
    def __init__(
        self, executor: Executor, work: Any, status: StatusLine, cancel: threading.Event
    ) -> None:
        self._submit: Callable[..., Future[Any]] = partial(executor.submit, work)
        self._status, self._cancel = status, cancel

    def compare(
        self, lineup: Lineup, seconds: float, n_resamples: int
    ) -> tuple[Comparison, Stability | None]:
        history = lineup.history
        trials = {
            row.name: self._submit(Trial, history, row.recipe, seconds)
            for row in lineup.rows
            if row.recipe
        }
        outcomes: dict[str, Outcome] = {}
        failures, resampling = {}, None
        for name, task in trials.items():
            self._status.show(f"Recipe {len(outcomes) + 1} of {len(trials)}. Ctrl-C stops here.")
            try:
                outcome = self._result(task)
            except WorkersError:
                raise
            except EngineError as error:
                failures[name], outcome = error.cause, None
            outcomes |= {name: outcome} if outcome else {}
            if (
                name == OWN
                and outcome
                and outcome.portfolio
                and outcome.portfolio.holdings
                and n_resamples > 0
            ):
                resampling = self._submit(
                    Resampling, history, outcome.recipe, outcome.portfolio, n_resamples, seconds
                )
        return weigh(lineup, outcomes, failures), self._result(resampling) if resampling else None

    def _result(self, task: Future[Any]) -> Any:
        """None if the work was interrupted first."""
        while not wait([task], 0.1).done:
            if self._cancel.is_set() and task.cancel():
                return None
        return task.result()


def _report(
    comparison: Comparison, stability: Stability | None, seconds: float, notes: list[str]
) -> Report:
    equal, contest = equal_weights_row(comparison), comparison.contest
    payload: dict[str, object] = {
        "recipes": recipe_rows(comparison),
        "equal_weights_sharpe": equal["held_out_sharpe"],
        "equal_weights": equal,
        "random_picks": comparison.picks and asdict(comparison.picks),
        "winner": contest and contest.winner,
        "verdict": verdict(comparison),
        "stability": stability and stability_rows(stability),
        "seconds": seconds,
        "notes": notes,
    }
    parts = [verdict(comparison), frame_text(comparison_table(comparison)), method(comparison)]
    if stability is not None:
        parts.append(f"Your holdings, on {stability.n_resamples} resampled histories:")
        parts.append(frame_text(stability_table(stability)))
    return Report(payload, with_notes("\n\n".join(parts), notes))
