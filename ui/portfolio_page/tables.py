"""The portfolio as tables of plain values, for the page, its CSV files and its report alike."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from engine import Portfolio
from engine.orders import Orders
from engine.units import scale_rate
from ui.choices import Choices
from ui.text import number, percent, share
from ui.units import Units
from ui.view import View


@dataclass(frozen=True)
class Figures:
    """A portfolio's figures per year, so that they can outlive its units and its data."""

    holdings: Mapping[str, float]
    expected: float
    worst_case: float
    true: float | None  # known only in a simulated market
    volatility: float
    sharpe: float
    cash: float
    net: float
    gross: float
    proven: bool


def figures_of(view: View, portfolio: Portfolio) -> Figures:
    units, true = view.units, true_return(view, portfolio)
    return Figures(
        portfolio.holdings,
        units.per_year("return", portfolio.expected_return),
        units.per_year("return", portfolio.worst_case_return),
        None if true is None else units.per_year("return", true),
        units.per_year("volatility", portfolio.volatility),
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


def figure_rows(figures: Figures, units: Units) -> dict[str, str]:
    returns = {"Expected": figures.expected, "Worst-case": figures.worst_case, "True": figures.true}
    return {
        "Holdings": str(len(figures.holdings)),
        **{
            f"{kind} return {units.time}": percent(units.shown("return", value))
            for kind, value in returns.items()
            if value is not None
        },
        f"Volatility {units.time}": percent(units.shown("volatility", figures.volatility)),
        f"Sharpe ratio {units.time}": number(units.shown("sharpe", figures.sharpe)),
        "Cash": share(figures.cash),
        "Net exposure": share(figures.net),
        "Gross exposure": share(figures.gross),
        "Proven optimal": "yes" if figures.proven else "no",
    }


def setting_rows(choices: Choices, units: Units) -> dict[str, str]:
    """`choices` has its figures filled in."""

    def shown(name: str, unit: str) -> str:
        return f"{number(units.shown(name, getattr(choices, name)), 6)}{unit}"

    if choices.min_risk:
        goal = f"Least risk (P1) for a target of {shown('target', units.percent)}"
    else:
        goal = f"Most return (P2) within T = {shown('risk_budget', units.percent)}"
    return {
        "Goal": goal,
        "Distrust γ": shown("gamma", f" {units.time}"),
        "Holding cost β": shown("beta", units.beta(choices.min_risk)),
        "Restrictions": "; ".join(_restrictions(choices)) or "none",
        "Risk-free rate": shown("risk_free", units.percent),
        "Covariance": choices.covariance,
    }


def _restrictions(choices: Choices) -> list[str]:
    in_force = {
        "long only": choices.long_only,
        f"at most {choices.max_assets} holdings": choices.max_assets,
        f"at least {choices.min_assets} holdings": choices.min_assets,
        f"always {', '.join(choices.always)}": choices.always,
        f"never {', '.join(choices.never)}": choices.never,
        "screened": choices.screen,
    }
    return [text for text, applies in in_force.items() if applies]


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
            f"Return ({units.percent})": market.mean[held],
            f"Volatility ({units.percent})": market.volatility[held],
        }
    )


def orders_table(
    holdings: Mapping[str, float], prices: list[float], orders: Orders, amount: float
) -> pd.DataFrame:
    """One row per holding, and a last one for the cash left over."""
    rows: list[tuple[object, ...]] = [
        (name, _action(shares), shares, price, value, 100 * weight, 100 * value / amount)
        for (name, weight), shares, price, value in zip(
            holdings.items(), orders.shares, prices, orders.values, strict=True
        )
    ]
    cash_weight = 100 * (1 - sum(holdings.values()))
    action = "Borrow" if orders.cash < -0.005 else "Keep"
    rows.append(
        ("(cash)", action, None, None, orders.cash, cash_weight, 100 * orders.cash / amount)
    )
    columns = ["Asset", "Order", "Shares", "Price", "Value", "Target (%)", "Actual (%)"]
    table = pd.DataFrame(rows, columns=columns).astype({"Shares": "Int64"})
    return table.round({"Value": 2, "Target (%)": 4, "Actual (%)": 4})


def _action(shares: int) -> str:
    return "Buy" if shares > 0 else "Sell short" if shares < 0 else "None: under one share"


def costs_table(view: View, portfolio: Portfolio) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Restriction": lifted.restriction,
            "Cost in Sharpe ratio": number(round(lifted.sharpe - portfolio.sharpe, 9)),
            "Sharpe ratio without it": number(lifted.sharpe),
            "Holdings without it": str(lifted.n_held),
            "Proven": "yes" if lifted.proven else "no, best found",
        }
        for lifted in view.lifted
    )
