"""From choices to the rows of a comparison, and from their outcomes to a verdict."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from sparse_frontier.data import ReturnsTable
from sparse_frontier.data.common import Urgent, listed
from sparse_frontier.engine import EngineError
from sparse_frontier.engine.analysis import HANDFUL, Suggestion
from sparse_frontier.engine.backtest import Backtest, History
from sparse_frontier.engine.common import Floats
from sparse_frontier.engine.comparison import (
    Contest,
    Outcome,
    RandomPicks,
    Recipe,
    Record,
    hold_contest,
    random_picks,
    random_walks,
)
from sparse_frontier.engine.validation import N_RUNS, Procedure
from sparse_frontier.study.evidence.held_out import (
    HOLDINGS_LEFT_OUT,
    SIZE_FROM_BETA,
    at_exposure,
    both_ways,
    hindsight,
    partly_invested,
)
from sparse_frontier.study.evidence.plans import (
    history_of,
    own_plan,
    survivorship_warning,
)
from sparse_frontier.study.evidence.recipes import (
    OWN,
    key_of,
    saved_recipes,
    standard_recipes,
    unused_name,
)
from sparse_frontier.study.evidence.walks import (
    Disagreement,
    comparison_terms,
    disagreement,
    todays_figures_note,
)
from sparse_frontier.study.options import BacktestOptions, Choices
from sparse_frontier.study.posing.cash_rate import comparison_cash_warning
from sparse_frontier.study.posing.markets import require_history
from sparse_frontier.study.posing.problems import build_constraints
from sparse_frontier.study.posing.settling import settle
from sparse_frontier.study.posing.view import View
from sparse_frontier.study.text import percent, periods
from sparse_frontier.study.units import Units, units_of

WALK_FROM_CASH = "The walk-forward test starts from cash, whatever you hold."


@dataclass(frozen=True)
class Row:
    name: str
    key: str  # its name in JSON and in links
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

    def key_of(self, name: str) -> str:
        """The name that programs know for the row that a reader knows as `name`."""
        return next(row.key for row in self.rows if row.name == name)


def walk_options(table: ReturnsTable, choices: Choices) -> BacktestOptions:
    """The rules of every row's walk forward."""
    terms, own = comparison_terms(table, choices), BacktestOptions.of(choices)
    return replace(own, hold=terms.hold, cost=terms.cost, paper_protocol=False, betas=(), gammas=())


def size_to_compare(view: View) -> int | None:
    """The cap on holdings, unless β chooses fewer."""
    cap = view.setting.max_assets
    return (view.size or cap or HANDFUL) if view.setting.beta else cap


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
    entries = [(OWN, own), *saved_recipes(own).items(), *more]
    named = [(name, name, choices) for name, choices in entries]
    for name, choices in standard_recipes(own, size).items():
        if {name, key_of(name)}.isdisjoint(own.hidden_recipes):
            named.append((name, key_of(name), choices))

    def row(name: str, key: str, choices: Choices) -> Row:
        try:
            if (choices.benchmark or "").casefold() != (own.benchmark or "").casefold():
                raise EngineError(
                    f"It is measured against {choices.benchmark or 'cash'}, unlike yours."
                )
            return Row(name, key, choices, _recipe(table, choices, plain, options))
        except EngineError as error:
            return Row(name, key, choices, None, error.cause)

    rows: list[Row] = []
    for name, key, choices in named:
        free_name = unused_name(name, [each.name for each in rows])
        free_key = unused_name(key, [each.key for each in rows])
        rows.append(row(free_name, free_key, choices))
    history = history_of(settled.table, own.benchmark)
    return Lineup(settled.table, history, tuple(rows), replace(settled.units, per="year"), size)


def _recipe(
    table: ReturnsTable, choices: Choices, plain: Suggestion, options: BacktestOptions
) -> Recipe:
    settled, plan = own_plan(table, choices, choices.filled(plain), options, np.inf)
    filled = settled.choices.filled(plain)
    constraints = build_constraints(filled, settled.table)
    procedure = Procedure(
        settled.table.names,
        plan.estimator,
        constraints,
        filled.screen_gamma,
        choices.derived_in_folds,
        both_ways(constraints.mandate, filled, settled.table),
    )
    return Recipe(procedure, replace(plan, alone=True))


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
    def test_name(self) -> str:
        """What the verdict rests on. There are no folds where assets come and go."""
        return "walk-forward" if self.lineup.history.changing else "cross-validated"

    @property
    def walked(self) -> Backtest | None:
        """Any finished walk forward: they all share their rows and their equal weights."""
        return next((each.backtest for each in self.outcomes.values() if each.backtest), None)


def weigh(
    lineup: Lineup, outcomes: Mapping[str, Outcome], failures: Mapping[str, str]
) -> Comparison:
    """The comparison of the rows that have been held out so far."""
    problems = {row.name: row.problem for row in lineup.rows if row.problem} | dict(failures)
    found = Comparison(lineup, outcomes, problems, None, None)
    if all(outcome.held_out is None for outcome in outcomes.values()):
        return found
    equal, picks = _yardsticks(found)
    records = {
        name: Record(outcome.held_out, outcome.overlap, outcome.net_exposure)
        for name, outcome in outcomes.items()
        if outcome.held_out is not None and len(outcome.held_out) == len(equal)
    }
    entrants = [
        name
        for name in records
        if outcomes[name].runs_held == N_RUNS
        and (outcomes[name].recipe.aims_at_risk or not found.by_risk)
    ]
    contest = hold_contest(records, entrants, equal, lineup.units.periods_per_year, found.by_risk)
    # The user's own row comes first, and until it is held out, the next one stands in.
    leading = next((records[row.name] for row in lineup.rows if row.name in records), None)
    if found.by_risk and leading and leading.net_exposure:
        contest = contest.with_equal_weights_at(leading.net_exposure)
        picks = picks and picks.at(leading.net_exposure)
    return replace(found, contest=contest, picks=picks)


def _yardsticks(comparison: Comparison) -> tuple[Floats, RandomPicks | None]:
    """Each row's return of equal weights above cash, and random picks if there is a choice."""
    lineup, walked = comparison.lineup, comparison.walked
    history = lineup.history
    size = lineup.size or len(history.names)
    if history.changing and walked:
        picks = random_walks(walked, size) if size < walked.n_eligible.min() else None
        return walked.tracks["equal_weights"].excess, picks
    own = lineup.rows[0].choices
    per_year = lineup.units.periods_per_year
    excess = history.returns - own.cash_rate / per_year
    allowed = np.flatnonzero([name not in own.never for name in history.names])
    picks = random_picks(excess, allowed, size, per_year) if size < allowed.size else None
    return excess[:, allowed].mean(axis=1), picks


def verdict(comparison: Comparison) -> str:
    """What the evidence supports, in a sentence or two."""
    contest, units = comparison.contest, comparison.lineup.units
    if contest is None or not contest.scores:
        return "No strategy held a portfolio of its own in every fold, so there is nothing to tell."
    best = contest.winner or max(contest.scores, key=contest.merit)
    own = contest.standings[best]
    if contest.by_risk:
        measure = units.risk.lower()
        figures = f"{percent(own.volatility)} against {percent(own.volatility_to_beat)}"
        figures += at_exposure(own.net_exposure)
    else:
        measure = units.ratio_in_words
        figures = f"{own.sharpe:.2f} against {contest.equal_weights.sharpe:.2f}".replace("-", "−")
    test = comparison.test_name
    tried = "1 strategy" if len(contest.scores) == 1 else f"{len(contest.scores)} strategies"
    if contest.winner:
        others = len(contest.clear_leads) - 1
        too = f", and so did {others} more" if others else ""
        doubt = " It had the help of hindsight: see the notes."
        return (
            f"“{best}” beat equal weights by more than chance, allowing for the {tried} "
            f"tried{too}: its {test} {measure} was {figures}."
            f"{doubt if _hindsight(comparison, best) else ''}"
        )
    if contest.clear_losses:
        start = (
            f"Of {tried}, none beat equal weights by more than chance, and "
            f"{len(contest.clear_losses)} did clearly worse"
        )
    else:
        start = f"Of {tried}, none can be told from equal weights"
    return f"{start}; the best {test} {measure} was {figures}, for “{best}”."


def _hindsight(comparison: Comparison, name: str) -> list[str]:
    """What the fits of this row were given that has seen the whole history."""
    recipe = comparison.outcomes[name].recipe
    own = comparison.lineup.rows[0]
    # The standard rows hold as many assets as the user's own.
    follows_own_beta = (
        own.recipe is not None
        and own.recipe.plan.setting.beta > 0
        and recipe.plan.setting.max_assets == comparison.lineup.size
    )
    notes = list(hindsight(recipe.procedure))
    if recipe.plan.setting.beta or follows_own_beta:
        notes.append(SIZE_FROM_BETA)
    return notes


def _on_volatility(comparison: Comparison) -> Iterator[str]:
    """Where a row's volatility is to be read against another figure than the table has."""
    contest = comparison.contest
    if contest is None:
        return
    risk = comparison.lineup.units.risk.lower()
    shown = contest.equal_weights.net_exposure
    if partly_invested(shown):
        yield (
            f"Cash lowers risk without skill, so each {comparison.test_name} {risk} is set "
            "against equal weights with as much invested. They and any random picks are shown "
            f"{shown:.0%} invested."
        )
    for name, standing in contest.standings.items():
        figures = (
            f"Its {comparison.test_name} {risk} was {percent(standing.volatility)}, against "
            f"{percent(standing.volatility_to_beat)} for equal weights"
            f"{at_exposure(standing.net_exposure)}."
        )
        if contest.by_risk and abs(standing.net_exposure - shown) >= 0.005:
            yield f"“{name}” has another net exposure. {figures}"
        elif not contest.by_risk and comparison.outcomes[name].recipe.aims_at_risk:
            yield f"“{name}” aims at low risk. {figures}"


def _on_assumed_means(comparison: Comparison) -> Iterator[str]:
    assumed = [
        row.name
        for row in comparison.lineup.rows
        if row.name in comparison.outcomes and units_of(comparison.lineup.table, row.choices).basis
    ]
    if assumed and not comparison.by_risk:
        yield (
            f"The in-sample figure rests on means that are not historical for: {listed(assumed)}. "
            "Cross-validated and walk-forward figures are always the history's."
        )


def cash_warning(comparison: Comparison) -> str | None:
    """A warning, if a row's figures rest on the default cash rate of zero."""
    lineup = comparison.lineup
    held = {name: each.portfolio for name, each in comparison.outcomes.items() if each.portfolio}
    return comparison_cash_warning(lineup.rows[0].choices, held, lineup.units)


def against_backtest(comparison: Comparison) -> Disagreement | None:
    """Why the backtest gives the user's own row another walk-forward figure, if it does."""
    own = comparison.outcomes.get(OWN)
    if own is None or own.backtest is None:
        return None
    return disagreement(comparison.lineup.table, comparison.lineup.rows[0].choices, own.size)


def caveats(comparison: Comparison) -> Iterator[str]:
    """Where the comparison is not quite what it sets out to be."""
    lineup, outcomes = comparison.lineup, comparison.outcomes
    if warning := survivorship_warning(lineup.table):
        yield warning
    for name, problem in comparison.problems.items():
        yield f"“{name}” cannot be tested. {problem}"
    yield from _on_assumed_means(comparison)
    yield from _on_volatility(comparison)
    if partly := [name for name, each in outcomes.items() if each.runs_held < N_RUNS]:
        yield (
            "Some folds were spent in cash, for want of a portfolio, so these cannot win: "
            f"{listed(partly)}."
        )
    stuck = [
        n
        for n, x in outcomes.items()
        if x.backtest and x.backtest.performance["robust"].infeasible_windows
    ]
    if stuck:
        yield f"Some walk-forward windows had no feasible portfolio: {listed(stuck)}."
    if unproven := [name for name, each in outcomes.items() if not each.proven]:
        yield Urgent(f"Some fits are only the best found, and not proven: {listed(unproven)}.")
    if any(each.recipe.procedure.rests_on_holdings for each in outcomes.values()):
        yield WALK_FROM_CASH if lineup.history.changing else f"{HOLDINGS_LEFT_OUT} {WALK_FROM_CASH}"
    yield from dict.fromkeys(note for name in outcomes for note in _hindsight(comparison, name))
    own = lineup.rows[0]
    if own.recipe and (note := todays_figures_note(own.choices, own.recipe.plan)):
        yield note
    reasons = (each.no_backtest for each in outcomes.values())
    yield from (
        f"There is no walk-forward test. {why}" for why in dict.fromkeys(filter(None, reasons))
    )


def method(comparison: Comparison) -> str:
    if (walked := comparison.walked) is None:
        walk = ""
    else:
        rules = walked.plan.rules
        per_year = comparison.lineup.table.periods_per_year
        walk = (
            f" Walk-forward: a lookback of {periods(rules.window, per_year)}, rebalanced every "
            f"{periods(rules.hold, per_year)}, at {rules.cost:g} basis points of the value traded."
        )
    held_out = (
        f"Cross-validated: each of {N_RUNS} folds of the history is judged with a portfolio fitted "
        "to the others."
    )
    error = "one standard error, which allows for the fits sharing their data"
    if comparison.lineup.history.changing:
        held_out = "Assets come and go, so there are no folds: every test is walk-forward."
        error = "one standard error"
    return (
        f"{held_out}{walk} Each fit suggests "
        "anew any automatic figure that changes the mix, and the number of holdings is today's. "
        f"Figures are per year, and after ± comes {error}."
    )
