"""The terms on which today's orders are made."""

from dataclasses import dataclass

from sparse_frontier.engine.analysis import Side

from .declaration import Options, Scaling, option
from .kinds import OneOf, Switch


@dataclass(frozen=True, kw_only=True)
class OrderOptions(Options):
    only: Side | None = option(
        None,
        OneOf(("buy", "sell")),
        Scaling.NONE,
        "invest with no sale, or withdraw with no purchase; the portfolio is the best that allows",
        label="Orders may only",
    )
    fractional: bool = option(
        False,
        Switch(),
        Scaling.NONE,
        "orders in fractions of shares, to six decimals",
        label="Fractional shares",
    )

    @property
    def only_note(self) -> str | None:
        """What to say beside a backtest or a comparison, which could not trade one way for long."""
        if self.only is None:
            return None
        return f"Today's orders may only {self.only}. Backtests and comparisons set that aside."
