"""The money behind the weights, and how the asset table's file is read."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from sparse_frontier.data.common import CHOICES, HUNDREDTHS, is_currency
from sparse_frontier.data.reading import ROLES, AssetReading

from .declaration import Options, Scaling, option
from .kinds import Figure, Kind, Name, Names, OneOf, Whole, as_texts

LARGEST_AMOUNT = 1e13


class Pair(NamedTuple):
    name: str
    value: Any

    def __str__(self) -> str:
        return f"{self.name}={as_texts(self.value)[0]}"


@dataclass(frozen=True)
class Pairs(Kind):
    """Entries of the form NAME=VALUE."""

    names: Kind
    values: Kind
    expected: str
    many = True

    def parse(self, text: str) -> Pair:
        name, _, value = (part.strip() for part in text.rpartition("="))
        try:
            if name and value:
                return Pair(self.names.parse(name), self.values.parse(value))
        except ValueError:
            pass
        raise ValueError(self.expected)

    def write(self, value: tuple[Pair, ...]) -> list[str]:
        return [str(pair) for pair in value]

    def saved(self, value: tuple[Pair, ...]) -> list[str]:
        return self.write(value)


class Currency(Kind):
    def parse(self, text: str) -> str:
        code = text if text in HUNDREDTHS else text.upper()  # GBp is not GBP
        if is_currency(code):
            return code
        raise ValueError("the code of a currency, such as USD")


class Role(OneOf):
    def parse(self, text: str) -> str:
        return super().parse(text.replace(" ", "_").replace("-", "_"))


class Amount(Figure):
    def from_flag(self, text: str) -> float:
        return self.parse(text)


@dataclass(frozen=True, kw_only=True)
class HoldingsOptions(Options):
    amount: float = option(
        0.0,
        Amount(0, LARGEST_AMOUNT),
        Scaling.NONE,
        "your wealth, for orders in shares, where the asset table does not give it",
        label="Amount to invest",
        metavar="MONEY",
        private=True,
    )
    add_cash: float = option(
        0.0,
        Amount(-LARGEST_AMOUNT, LARGEST_AMOUNT),
        Scaling.NONE,
        "money to add before trading; a negative amount is withdrawn",
        label="Money added or withdrawn",
        metavar="MONEY",
        private=True,
    )
    unpriced: str | None = option(
        None,
        OneOf(("keep", "sell")),
        Scaling.NONE,
        "holdings that the data lacks: keep them apart (the default for shares and values), or "
        "sell them (for weights)",
        label="Holdings without prices",
    )
    currency: str | None = option(
        None,
        Currency(),
        Scaling.NONE,
        "of your cash and the amounts: an ISO code, or GBp (default: that of most prices)",
        label="Currency",
        metavar="CODE",
    )
    exchange_rate: tuple[Pair, ...] = option(
        (),
        Pairs(Currency(), Figure(1e-9, 1e9), "CODE=RATE, such as USD=0.8"),
        Scaling.NONE,
        "the worth in your currency of one unit of another; repeat it for more",
        label="Exchange rates",
        metavar="CODE=RATE",
    )
    price_currency: tuple[Pair, ...] = option(
        (),
        Pairs(Names(), Currency(), "ASSET=CODE, such as BP.L=GBp"),
        Scaling.NONE,
        "the currency of an asset's prices (default: the data's, or its exchange's)",
        label="Currencies of prices",
        metavar="ASSET=CODE",
        private=True,
    )


@dataclass(frozen=True, kw_only=True)
class AssetFileOptions(Options):
    """They act once, as the file is read, so links and scenarios do not hold them."""

    asset_column: tuple[Pair, ...] = option(
        (),
        Pairs(Role(ROLES), Names(), f"ROLE=HEADING, with a role from {', '.join(ROLES)}"),
        Scaling.NONE,
        f"the column for a role, by heading or number, or none. The roles: {', '.join(ROLES)}",
        metavar="ROLE=HEADING",
    )
    account: tuple[str, ...] = option(
        (),
        Names(),
        Scaling.NONE,
        "an account to read, by number or name; repeat it for more (default: all, added up)",
        metavar="NAME",
    )
    asset_decimal: str | None = option(
        None, OneOf(tuple(CHOICES["decimal"])), Scaling.NONE, "its decimal mark"
    )
    asset_encoding: str | None = option(
        None, Name(), Scaling.NONE, "its encoding, such as cp1250", metavar="NAME"
    )
    asset_section: int | None = option(
        None, Whole(1), Scaling.NONE, "which of its tables or sheets to read, from 1", metavar="N"
    )

    @property
    def reading(self) -> AssetReading:
        columns = dict(self.asset_column)
        return AssetReading(
            columns, self.account, self.asset_decimal, self.asset_encoding, self.asset_section
        )
