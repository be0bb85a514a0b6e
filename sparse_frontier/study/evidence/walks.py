"""What a walk forward rests on: today's figures, and rules that a comparison does not share."""

from dataclasses import dataclass
from typing import Any

from sparse_frontier.data import ReturnsTable
from sparse_frontier.engine.backtest import Plan, usual_rules
from sparse_frontier.engine.validation import Procedure
from sparse_frontier.study.evidence.held_out import hindsight
from sparse_frontier.study.evidence.plans import rows_a_year
from sparse_frontier.study.options import Choices
from sparse_frontier.study.text import periods

USUAL_COST = 10.0  # basis points, in a comparison
REBALANCES_A_YEAR = 4
_FIGURES = {"risk_budget": "risk budget", "target": "target", "gamma": "γ", "beta": "β"}


@dataclass(frozen=True)
class Terms:
    """The rules in which a backtest and a comparison can differ."""

    hold: int
    cost: float
    periods_per_year: float | None

    def __str__(self) -> str:
        return f"every {periods(self.hold, self.periods_per_year)} at {self.cost:g} bp"


def backtest_terms(table: ReturnsTable, choices: Choices) -> Terms:
    """Unless chosen, a backtest rebalances about monthly, and pays nothing."""
    hold = choices.hold or usual_rules(rows_a_year(table)).hold
    return Terms(hold, choices.cost or 0.0, table.periods_per_year)


def comparison_terms(table: ReturnsTable, choices: Choices) -> Terms:
    """Unless chosen, a comparison rebalances each quarter, and pays a usual cost."""
    hold = choices.hold or max(round(rows_a_year(table) / REBALANCES_A_YEAR), 1)
    cost = USUAL_COST if choices.cost is None else choices.cost
    return Terms(hold, cost, table.periods_per_year)


@dataclass(frozen=True)
class Disagreement:
    """Why the backtest and the comparison give the same settings two walk-forward figures."""

    backtest: Terms
    comparison: Terms
    size: int | None  # that β chose today, if it did

    def __str__(self) -> str:
        reasons = []
        if self.backtest != self.comparison:
            reasons.append(
                f"The backtest rebalances {self.backtest}, and the comparison {self.comparison}."
            )
        if self.size:
            reasons.append(
                "In the backtest β chooses the number of holdings in each window, and the "
                f"comparison keeps today's {self.size}."
            )
        return " ".join(["Your settings have two walk-forward figures.", *reasons])

    def settled_on(self, terms: Terms) -> dict[str, Any]:
        """The changes of options after which both walk on `terms`, and give one figure."""
        changes: dict[str, Any] = {"hold": terms.hold, "cost": terms.cost}
        if self.size:
            changes |= {"max_assets": self.size, "beta": 0.0}
        return changes


def disagreement(table: ReturnsTable, own: Choices, size: int | None) -> Disagreement | None:
    """None if the two walks are one. `size` is that of today's portfolio."""
    by_beta = bool(own.beta) or "beta" in own.automatic
    found = Disagreement(
        backtest_terms(table, own), comparison_terms(table, own), size if by_beta else None
    )
    return found if found.size or found.backtest != found.comparison else None


def todays_figures(own: Choices, plan: Plan) -> list[str]:
    """The automatic figures that the windows take from the whole history, in words."""
    kept = [name for name in own.automatic if not plan.derived.includes(name)]
    if plan.rules.screen and plan.derived.gamma and not plan.alone:
        return [*(_FIGURES[name] for name in kept), "γ, to screen the strategy at γ = 0"]
    if own.least_risk and not plan.rules.screen:
        kept = [name for name in kept if name != "gamma"]  # it changes no portfolio
    return [_FIGURES[name] for name in kept]


def todays_figures_note(own: Choices, plan: Plan) -> str | None:
    """A sentence that names them as hindsight, if there are any."""
    figures = todays_figures(own, plan)
    if not figures:
        return None
    named = " and ".join(filter(None, [", ".join(figures[:-1]), figures[-1]]))
    remedy = "Give a γ of your own"
    if plan.setting.beta:
        remedy = "Give a number of holdings and no β"
    return (
        f"Every walk-forward window uses today's automatic {named}, suggested from the "
        f"whole history: that is hindsight. {remedy} to be free of it."
    )


def walk_hindsight(own: Choices, plan: Plan, names: tuple[str, ...]) -> list[str]:
    """All that the windows of a backtest are given which has seen later rows."""
    notes = list(hindsight(Procedure(names, plan.estimator, plan.constraints)))
    figures = todays_figures_note(own, plan)
    return [figures, *notes] if figures else notes
