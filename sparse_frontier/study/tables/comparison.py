"""A comparison of recipes as tables, for the page, the command and the report alike."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

import pandas as pd

from sparse_frontier.engine import Portfolio
from sparse_frontier.engine.backtest import Performance
from sparse_frontier.engine.comparison import Difference, Stability, Standing
from sparse_frontier.study.evidence.comparison import Comparison
from sparse_frontier.study.evidence.held_out import partly_invested
from sparse_frontier.study.options import Choices
from sparse_frontier.study.tables.settings import differences
from sparse_frontier.study.text import number, percent
from sparse_frontier.study.units import Units

EQUAL = "Equal weights"
UNPROVEN = " *"


def recipe_rows(comparison: Comparison) -> list[dict[str, Any]]:
    """Plain values. None is not known, or not yet."""
    rows = []
    for row in comparison.lineup.rows:
        outcome = comparison.outcomes.get(row.name)
        portfolio = outcome.portfolio if outcome else None
        walk = outcome.backtest.performance["robust"] if outcome and outcome.backtest else None
        standing = comparison.contest.standings.get(row.name) if comparison.contest else None
        rows.append(
            {
                "name": row.key,
                "label": row.name,
                "aim": "risk" if row.choices.least_risk else "ratio",
                "fitted_sharpe": portfolio and portfolio.sharpe,
                "fitted_volatility": portfolio and portfolio.volatility,
                **_tested(standing, walk),
                "runs_held": outcome.runs_held if outcome and standing else None,
                "proven": bool(outcome and standing and outcome.proven),
                "weights": portfolio and portfolio.holdings,
                "problem": comparison.problems.get(row.name),
            }
        )
    return rows


def equal_weights_row(comparison: Comparison) -> dict[str, Any]:
    walked, contest = comparison.walked, comparison.contest
    walk = walked.performance["equal_weights"] if walked else None
    return _tested(contest.equal_weights if contest else None, walk)


def _tested(standing: Standing | None, walk: Performance | None) -> dict[str, Any]:
    return {
        "held_out_sharpe": standing and standing.sharpe,
        "error": standing and standing.error,
        "held_out_volatility": standing and standing.volatility,
        "net_exposure": standing and standing.net_exposure,
        "sharpe_difference": standing and asdict(standing.in_sharpe),
        "volatility_difference": standing and asdict(standing.in_volatility),
        "backtest_sharpe": walk and walk.sharpe,
        "backtest": walk and asdict(walk),
    }


def comparison_table(comparison: Comparison) -> pd.DataFrame:
    """As text. The first figures are those of the user's own aim."""
    by_risk, tracking = comparison.by_risk, comparison.lineup.units.tracking
    ratio, risk = ("info. ratio", "tracking") if tracking else ("Sharpe", "volatility")
    own, other = ("volatility", "sharpe") if by_risk else ("sharpe", "volatility")
    shown = {"sharpe": _ratio, "volatility": _risk}
    rows = recipe_rows(comparison)
    equal = equal_weights_row(comparison)
    name = EQUAL
    if equal["net_exposure"] and partly_invested(equal["net_exposure"]):
        name = f"{EQUAL}, {equal['net_exposure']:.0%} invested"
        equal["backtest"] = None  # whose equal weights are fully invested
    rows.append({"label": name, "proven": True, **equal, f"{own}_difference": None})
    if name != EQUAL and comparison.walked:
        walked = _tested(None, comparison.walked.performance["equal_weights"])
        rows.append({"label": EQUAL, "proven": True, **walked})
    tested, short = "Cross-validated", "CV"
    if comparison.lineup.history.changing:
        tested, short = "Out of sample", "OOS"
    lines = []
    for row in rows:
        walk, difference = row["backtest"] or {}, row[f"{own}_difference"]
        doubtful = row["held_out_sharpe"] is not None and not row["proven"]
        lines.append(
            {
                "Strategy": row["label"] + (UNPROVEN if doubtful else ""),
                "In-sample": shown[own](row.get(f"fitted_{own}")),
                tested: shown[own](row[f"held_out_{own}"]),
                "Vs equal weight": _difference(Difference(**difference), by_risk)
                if difference
                else "",
                f"{short} {ratio if by_risk else risk}": shown[other](row[f"held_out_{other}"]),
                f"Walk-forward {ratio}": _ratio(walk.get("sharpe")),
                f"WF {risk}": _risk(walk.get("volatility")),
                "Drawdown": _risk(walk.get("max_drawdown")),
                "CVaR": _risk(walk.get("expected_shortfall")),
                "Turnover": f"{number(walk['turnover'], 2)}×" if walk else "",
            }
        )
    if picks := comparison.picks:
        spans = {name: " to ".join(map(shown[name], getattr(picks, name))) for name in shown}
        first, _, held_out, _, second, *_ = lines[0]
        lines.append({first: f"{picks.size} at random", held_out: spans[own], second: spans[other]})
    return pd.DataFrame(lines).fillna("")


def _ratio(value: float | None) -> str:
    return "" if value is None else f"{value:.2f}".replace("-", "−")


def _risk(value: float | None) -> str:
    return "" if value is None else percent(value)


def _difference(difference: Difference, by_risk: bool) -> str:
    unit = "%" if by_risk else ""
    return f"{difference.value:+.2f}{unit} ± {difference.error:.2f}".replace("-", "−")


def recipe_changes(before: Choices, after: Choices, units: Units) -> str:
    """What changes from one recipe to the other, in a line."""

    def in_force(choices: Choices) -> Choices:
        """Beside a number of holdings, an untouched β is zero, and setting it so is no change."""
        return replace(choices, beta=choices.beta or 0.0) if choices.max_assets else choices

    return differences(in_force(before), in_force(after), units)


def weights_side_by_side(portfolios: Mapping[str, Portfolio]) -> pd.DataFrame:
    """Two portfolios in percent of wealth, with the second less the first."""
    held = {name: portfolio.holdings for name, portfolio in portfolios.items()}
    frame = 100 * pd.DataFrame(held, dtype=float).fillna(0.0)
    frame["Difference"] = frame.iloc[:, -1] - frame.iloc[:, 0]
    return frame.rename_axis("Asset").reset_index()


def stability_rows(stability: Stability) -> list[dict[str, Any]]:
    """The surest holding first. Shares are of all the resamples."""
    return [
        {
            "asset": name,
            "chosen_again": times / stability.n_resamples,
            "replaced_by": {
                other: each / stability.n_resamples
                for other, each in stability.replacements[name].most_common(3)
            },
        }
        for name, times in sorted(stability.chosen.items(), key=lambda pair: -pair[1])
    ]


def stability_table(stability: Stability) -> pd.DataFrame:
    rows = [
        (
            row["asset"],
            f"{row['chosen_again']:.0%}",
            ", ".join(f"{name} ({share:.0%})" for name, share in row["replaced_by"].items()),
        )
        for row in stability_rows(stability)
    ]
    return pd.DataFrame(rows, columns=["Holding", "Chosen again", "Usually replaced by"])
