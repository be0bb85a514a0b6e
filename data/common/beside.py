"""What a source of prices says of them besides."""

from dataclasses import dataclass, field

import pandas as pd


@dataclass(frozen=True, eq=False)
class Beside:
    """Other figures on the same assets and rows. A frame may lack any asset, or all."""

    closes: pd.DataFrame = field(default_factory=pd.DataFrame)
    """What a share cost, where the values are adjusted prices."""
    dividends: pd.DataFrame = field(default_factory=pd.DataFrame)
    """Paid per share, where the values are not adjusted."""
    indexed: frozenset[str] = frozenset()
    """The assets whose values are headed as an index."""

    def joined(self, other: "Beside") -> "Beside":
        """Both together. Where they overlap, this one's figures are kept."""
        return Beside(
            _joined(self.closes, other.closes),
            _joined(self.dividends, other.dividends),
            self.indexed | other.indexed,
        )


def _joined(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    if first.empty or second.empty:
        return second if first.empty else first
    if first.columns.intersection(second.columns).empty:
        return pd.concat([first, second], axis=1, sort=True)
    return first.combine_first(second)
