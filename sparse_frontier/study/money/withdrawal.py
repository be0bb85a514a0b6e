"""The most that can be taken out of an account, and the refusal of more."""

import math

from sparse_frontier.engine import EngineError
from sparse_frontier.engine.common import Remedy
from sparse_frontier.study.money.wealth import Wealth


class OrdersRefusedError(EngineError):
    """What was asked of the account cannot be carried out, so no orders are given."""


def cost_of_closing(wealth: Wealth, cost_bp: float) -> float:
    """The trading cost of closing every position that counts toward the wealth."""
    values = [*wealth.values.values(), *(each.value or 0.0 for each in wealth.sold.values())]
    return cost_bp / 1e4 * math.fsum(map(abs, values))


def most_withdrawal(wealth: Wealth, cost_bp: float) -> float:
    """What is left once every position is closed, in whole cents.

    With no cost a cent stays behind, since a portfolio needs some wealth to be a share of.
    """
    left = wealth.before_adding - max(cost_of_closing(wealth, cost_bp), 0.01)
    return max(math.floor(round(100 * left, 4)) / 100, 0.0)


def require_payable_withdrawal(wealth: Wealth, cost_bp: float) -> None:
    """Refuses a withdrawal that could not be paid even by selling everything."""
    most = most_withdrawal(wealth, cost_bp)
    if -wealth.added <= most:
        return
    cause = f"You withdraw {-wealth.added:,.2f}, but the most that can be taken is {most:,.2f}."
    cost = cost_of_closing(wealth, cost_bp)
    if cost:
        worth = wealth.before_adding
        cause += f" The account is worth {worth:,.2f}, and selling it all costs {cost:,.2f}."
    remedies = [Remedy.of("Withdraw nothing", add_cash=None)]
    if most:
        remedies.insert(0, Remedy.of(f"Withdraw {most:,.2f}", add_cash=-most))
    raise OrdersRefusedError(cause, *remedies)
