"""From choices to the rows of a comparison, and from their outcomes to a verdict."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from data import ReturnsTable
from data.common import count, listed
from engine import EngineError
from engine.analysis import Derived, Suggestion
from engine.backtest import Backtest, History, Plan
from engine.comparison import (
    Contest,
    Outcome,
    RandomPicks,
    Recipe,
    hold_contest,
    random_picks,
    random_walks,
)
from engine.search import depends_on_goal
from engine.validation import N_RUNS, Procedure

from .markets import require_history
from .options import BacktestOptions, Choices
from .plans import build_plan, derived_figures, history_of, rows_a_year, survivorship_warning
from .problems import build_constraints
from .recipes import OWN, saved_recipes, standard_recipes, unused_name
from .settling import settle
from .text import percent
from .units import Units

USUAL_COST = 10.0  # basis points
REBALANCES_A_YEAR = 4
USUAL_RESAMPLES = 50


@dataclass(frozen=True)
class Row:
    name: str
    choices: Choices
    recipe: Recipe | None
    problem: str | None = None  # why it cannot be tested


@dataclass(frozen=True, eq=False)
class Lineup:
    """The user's own row comes first. `table` is settled, and all figures are per year."""

    table: ReturnsTable
    history: History
    rows: tuple[Row, ...]
    units: Units
    size: int | None


def walk_options(table: ReturnsTable, choices: Choices) -> BacktestOptions:
    """Unless chosen, a comparison rebalances each quarter, and pays a usual cost."""
    hold = choices.hold or max(round(rows_a_year(table) / REBALANCES_A_YEAR), 1)
    cost = USUAL_COST if choices.cost is None else choices.cost
    own = BacktestOptions.of(choices)
    return replace(own, hold=hold, cost=cost, paper_protocol=False, betas=(), gammas=())


def line_up(
    table: ReturnsTable,
    own: Choices,
    size: int | None,
    plain: Suggestion,
    more: Sequence[tuple[str, Choices]] = (),
) -> Lineup:
    """The standard recipes hold `size` assets. `plain` stands in for what each fit suggests."""
    require_history(table, "A comparison")
    settled, options = settle(table, own), walk_options(table, own)
    named = {OWN: own}
    standard = (
        pair for pair in standard_recipes(own, size).items() if pair[0] not in own.hidden_recipes
    )
    for name, choices in (*saved_recipes(own).items(), *more, *standard):
        named[unused_name(name, list(named))] = choices

    def row(name: str, choices: Choices) -> Row:
        try:
            if (choices.benchmark or "").casefold() != (own.benchmark or "").casefold():
                raise EngineError(
                    f"It is measured against {choices.benchmark or 'cash'}, unlike yours."
                )
            return Row(name, choices, _recipe(table, choices, plain, options))
        except EngineError as error:
            return Row(name, choices, None, error.cause)

    rows = tuple(row(name, choices) for name, choices in named.items())
    history = history_of(settled.table, own.benchmark)
    return Lineup(settled.table, history, rows, replace(settled.units, per="year"), size)


def _recipe(
    table: ReturnsTable, choices: Choices, plain: Suggestion, options: BacktestOptions
) -> Recipe:
    settled = settle(table, choices)
    filled = settled.choices.filled(plain)
    plan = replace(build_plan(settled.table, filled, options, np.inf), alone=True)
    derived = _derived(choices, plan)
    constraints = build_constraints(filled, settled.table)
    procedure = Procedure(
        settled.table.names, plan.estimator, constraints, filled.screen_gamma, derived
    )
    return Recipe(procedure, replace(plan, derived=derived))


def _derived(choices: Choices, plan: Plan) -> Derived:
    """In the paper's own model, the goal and γ only scale a portfolio, so they can stay."""
    untouched = derived_figures(choices)
    return Derived(
        gamma=untouched.gamma and depends_on_goal(plan.constraints, plan.setting),
        goal=untouched.goal and bool(plan.constraints.mandate),
    )


@dataclass(frozen=True, eq=False)
class Comparison:
    lineup: Lineup
    outcomes: Mapping[str, Outcome]
    problems: Mapping[str, str]  # why a row has no outcome, or will get no further
    contest: Contest | None  # once any row has been held out
    picks: RandomPicks | None

    @property
    def by_risk(self) -> bool:
        return self.lineup.rows[0].choices.least_risk

    @property
    def walked(self) -> Backtest | None:
        """Any finished walk forward: they all share their rows and their equal weights."""
        return next((each.backtest for each in self.outcomes.values() if each.backtest), None)


def weigh(
    lineup: Lineup, outcomes: Mapping[str, Outcome], failures: Mapping[str, str]
) -> Comparison:
    problems = {row.name: row.problem for row in lineup.rows if row.problem} | dict(failures)
    found = Comparison(lineup, outcomes, problems, None, None)
    held_out = {name: x.held_out for name, x in outcomes.items() if x.held_out is not None}
    if not held_out:
        return found
    history, per_year, own = lineup.history, lineup.units.periods_per_year, lineup.rows[0].choices
    picks, size = None, lineup.size or len(history.names)
    if history.changing and (walked := found.walked):
        equal = walked.tracks["equal_weights"].excess
        picks = random_walks(walked, size) if size < walked.n_eligible.min() else None
    else:
        excess = history.returns - own.cash_rate / per_year
        allowed = np.flatnonzero([name not in own.never for name in history.names])
        equal = excess[:, allowed].mean(axis=1)
        picks = random_picks(excess, allowed, size, per_year) if size < allowed.size else None
    held_out = {name: rows for name, rows in held_out.items() if len(rows) == len(equal)}
    entrants = [
        name
        for name in held_out
        # Cash has no risk, so only a recipe that aims at low risk can win on it.
        if outcomes[name].runs_held == N_RUNS
        and (outcomes[name].recipe.aims_at_risk or not found.by_risk)
    ]
    contest = hold_contest(held_out, entrants, equal, per_year, found.by_risk)
    return replace(found, contest=contest, picks=picks)


def verdict(comparison: Comparison) -> str:
    """What the evidence supports, in one sentence."""
    contest, units = comparison.contest, comparison.lineup.units
    if contest is None or not contest.scores:
        return (
            "No recipe held a portfolio of its own through every run, so there is nothing to tell."
        )
    best = contest.winner or max(contest.scores, key=contest.merit)
    measure, own, equal = units.ratio_in_words, contest.standings[best], contest.equal_weights
    figures = f"{own.sharpe:.2f} against {equal.sharpe:.2f}".replace("-", "−")
    if contest.by_risk:
        measure, figures = (
            units.risk.lower(),
            f"{percent(own.volatility)} against {percent(equal.volatility)}",
        )
    tried = count(len(contest.scores), "recipe")
    if contest.winner:
        others = len(contest.clear_leads) - 1
        too = f", and so did {others} more" if others else ""
        return (
            f"“{best}” beat equal weights by more than chance, allowing for the {tried} "
            f"tried{too}: its held-out {measure} was {figures}."
        )
    if losers := contest.clear_losses:
        start = (
            f"Of {tried}, none beat equal weights by more than chance, and {len(losers)} did "
            "clearly worse"
        )
    else:
        start = f"Of {tried}, none can be told from equal weights"
    return f"{start}; the best held-out {measure} was {figures}, for “{best}”."


def caveats(comparison: Comparison) -> Iterator[str]:
    lineup, outcomes, contest = comparison.lineup, comparison.outcomes, comparison.contest
    if warning := survivorship_warning(lineup.table):
        yield warning
    for name, problem in comparison.problems.items():
        yield f"“{name}” cannot be tested. {problem}"
    if (own := lineup.rows[0].recipe) and own.plan.derived.goal and not lineup.history.changing:
        yield (
            "You have set no risk budget or target, so each fit suggests its own. The Portfolio "
            "page keeps today's in every fit, and its held-out figure can differ."
        )
    if contest and not contest.by_risk:
        for name in (name for name in contest.standings if outcomes[name].recipe.aims_at_risk):
            yield (
                f"“{name}” aims at low risk. Its held-out {lineup.units.risk.lower()} was "
                f"{percent(contest.standings[name].volatility)}, against "
                f"{percent(contest.equal_weights.volatility)} for equal weights."
            )
    if partly := [name for name, each in outcomes.items() if each.runs_held < N_RUNS]:
        yield (
            "Some runs were spent in cash, for want of a portfolio, so these cannot win: "
            f"{listed(partly)}."
        )
    stuck = [
        n
        for n, x in outcomes.items()
        if x.backtest and x.backtest.performance["robust"].infeasible_windows
    ]
    if stuck:
        yield f"Some windows of the walk forward had no feasible portfolio: {listed(stuck)}."
    if unproven := [name for name, each in outcomes.items() if not each.proven]:
        yield f"Some fits are only the best found, and not proven: {listed(unproven)}."
    remarks = (each.recipe.plan.estimator.hindsight for each in outcomes.values())
    yield from dict.fromkeys(filter(None, remarks))
    reasons = (each.no_backtest for each in outcomes.values())
    yield from (f"There is no walk forward. {why}" for why in dict.fromkeys(filter(None, reasons)))


def method(comparison: Comparison) -> str:
    if (walked := comparison.walked) is None:
        walk = ""
    else:
        rules = walked.plan.rules
        walk = (
            f" Walking forward, each portfolio is fitted to {rules.window} rows, held for the next "
            f"{rules.hold}, and pays {rules.cost:g} basis points of the value traded."
        )
    held_out = (
        f"each of {N_RUNS} runs of the history is judged with a portfolio fitted to the others"
    )
    if comparison.lineup.history.changing:
        held_out = "assets come and go, so these are the figures of the walk forward"
    return (
        f"Held out: {held_out}.{walk} Every fit suggests its own figures where you left them "
        "untouched, but the number of holdings is today's. Figures are per year, and after ± comes "
        "one standard error."
    )
