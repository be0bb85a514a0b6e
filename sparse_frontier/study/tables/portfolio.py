"""The portfolio as tables of plain values, for pages, files and commands alike."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from sparse_frontier.data import ReturnsTable
from sparse_frontier.engine import Portfolio
from sparse_frontier.engine.analysis import Lifted
from sparse_frontier.engine.market import scale_rate, scale_root
from sparse_frontier.study.options import Choices
from sparse_frontier.study.posing.view import View
from sparse_frontier.study.tables.mandate import describe_use, limit_uses
from sparse_frontier.study.text import number, percent, share
from sparse_frontier.study.units import Units


@dataclass(frozen=True)
class Figures:
    """A portfolio's figures per year, so that they can outlive its units and its data."""

    holdings: Mapping[str, float]
    expected: float
    worst_case: float | None  # unless it only repeats `expected`
    true: float | None  # known only in a simulated market
    volatility: float
    volatility_on_rows: float | None
    sharpe: float
    cash: float
    net: float
    gross: float
    proven: bool


def figures_of(view: View, portfolio: Portfolio) -> Figures:
    units, true = view.units, true_return(view, portfolio)
    on_rows = volatility_on_rows(view.table, view.choices, portfolio)
    return Figures(
        portfolio.holdings,
        units.per_year("return", portfolio.expected_return),
        None
        if worst_case_repeats(portfolio)
        else units.per_year("return", portfolio.worst_case_return),
        None if true is None else units.per_year("return", true),
        units.per_year("volatility", portfolio.volatility),
        None if on_rows is None else units.per_year("volatility", on_rows),
        units.per_year("sharpe", portfolio.sharpe),
        portfolio.cash,
        portfolio.net_exposure,
        portfolio.gross_exposure,
        portfolio.proven,
    )


def true_return(view: View, portfolio: Portfolio) -> float | None:
    if view.table.true_mean is None:
        return None
    return portfolio.return_at(scale_rate(view.table.true_mean, view.market.periods_per_unit))


def historical_return(table: ReturnsTable, units: Units, portfolio: Portfolio) -> float | None:
    """At the history's own means, where those are not the means in use."""
    if table.moments or not units.basis:
        return None
    means = scale_rate(table.returns.mean(axis=0), portfolio.market.periods_per_unit)
    return portfolio.return_at(means)


def basis_note(table: ReturnsTable, units: Units, portfolio: Portfolio) -> str:
    """What the portfolio's returns rest on, beside the history's figure. Empty if they are that."""
    historical = historical_return(table, units, portfolio)
    if historical is None or not portfolio.holdings:
        return units.basis_note
    return (
        f"{units.basis_note} At the history's means, this portfolio's "
        f"{'active return' if units.tracking else 'return'} is {percent(historical)} {units.time}."
    )


def worst_case_repeats(portfolio: Portfolio) -> bool:
    """Whether the worst-case expected return is only the expected return again, as at γ = 0."""
    return math.isclose(portfolio.worst_case_return, portfolio.expected_return, rel_tol=1e-12)


def volatility_on_rows(table: ReturnsTable, choices: Choices, portfolio: Portfolio) -> float | None:
    """As the weights' own returns had it, where the covariance in use is not the sample's."""
    market = portfolio.market
    if table.moments or (choices.covariance == "sample" and not market.covariance_replaced):
        return None
    earned = table.returns[:, portfolio.support] @ portfolio.weights[portfolio.support]
    return scale_root(float(earned.std(ddof=1)), market.periods_per_unit)


def figure_rows(figures: Figures, units: Units) -> dict[str, str]:
    returns = {
        "Expected": figures.expected,
        "Worst-case expected": figures.worst_case,
    }
    true = {}
    if figures.true is not None:  # it rests on no estimate
        label = f"True {'active return' if units.tracking else 'return'} {units.time}"
        true[label] = percent(units.shown("return", figures.true))
    risks = {"": figures.volatility, ", in history": figures.volatility_on_rows}
    return {
        "Holdings": str(len(figures.holdings)),
        **{
            f"{kind} {units.gain} {units.time}": percent(units.shown("return", value))
            for kind, value in returns.items()
            if value is not None
        },
        **true,
        **{
            f"{units.risk} {units.time}{where}": percent(units.shown("volatility", value))
            for where, value in risks.items()
            if value is not None
        },
        f"{units.ratio} {units.time}": number(units.shown("sharpe", figures.sharpe)),
        "Cash": share(figures.cash),
        "Net exposure": share(figures.net),
        "Gross exposure": share(figures.gross),
        "Proven optimal": "yes" if figures.proven else "no",
    }


def held_positions(portfolio: Portfolio) -> list[int]:
    """Where the held assets are in the market, largest position first."""
    position = {name: i for i, name in enumerate(portfolio.market.names)}
    return [position[name] for name in portfolio.holdings]


def holdings_table(portfolio: Portfolio, units: Units) -> pd.DataFrame:
    market, held = portfolio.market, held_positions(portfolio)
    return pd.DataFrame(
        {
            "Asset": list(portfolio.holdings),
            "Weight (%)": 100 * portfolio.weights[held],
            "Share of risk (%)": 100 * portfolio.risk_shares[held],
            f"{units.gain_title} ({units.percent})": market.mean[held],
            f"{units.risk} ({units.percent})": market.volatility[held],
        }
    )


def costs_table(lifts: Sequence[Lifted], portfolio: Portfolio, units: Units) -> pd.DataFrame:
    """Under a mandate it also says how much of each limit is used, the binding ones first."""
    used = {str(use.limit): describe_use(use) for use in limit_uses(portfolio)}

    def row(lifted: Lifted) -> dict[str, str]:
        binds = {True: "yes", False: "no", None: ""}[lifted.binds]
        if lifted.ratio_cost is not None:
            return {
                "Used": used.get(lifted.restriction, ""),
                "Binds": binds,
                f"Cost in {units.ratio_in_words}, after γ": number(lifted.ratio_cost),
            }
        if lifted.return_cost is None and lifted.risk_cost is None:
            return {
                "Cost in Sharpe ratio": number(round(lifted.sharpe - portfolio.sharpe, 9)),
                "Sharpe ratio without it": number(lifted.sharpe),
            }
        by_risk = lifted.risk_cost is not None
        measure = units.risk.lower() if by_risk else f"worst-case expected {units.gain}"
        return {
            "Used": used.get(lifted.restriction, ""),
            "Binds": binds,
            f"Cost in {measure} ({units.percent})": number(
                lifted.risk_cost or lifted.return_cost or 0.0
            ),
        }

    return pd.DataFrame(
        {
            "Restriction": lifted.restriction,
            **row(lifted),
            "Holdings without it": str(lifted.n_held),
            "Proven": "yes" if lifted.proven else "no, best found",
        }
        for lifted in sorted(lifts, key=lambda lifted: lifted.binds is False)
    )
