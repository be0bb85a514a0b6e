"""The steps of β, and the sizes of a path, as tables."""

import math
from collections.abc import Sequence

import pandas as pd

from engine import SharpePath
from engine.analysis import Interval, thresholds

from ..view import View


def beta_table(view: View, intervals: Sequence[Interval]) -> pd.DataFrame:
    """A figure that does not exist, such as the upper end of the first row, is left empty."""
    limits, names, unit = thresholds(view.path, view.setting), view.market.names, view.beta_unit
    sufficient = dict(zip(limits.sizes.tolist(), limits.sufficient.tolist(), strict=True))
    return pd.DataFrame(
        {
            "Holdings": each.size,
            f"β from ({unit})": each.low,
            f"β below ({unit})": math.nan if math.isinf(each.high) else each.high,
            f"Sharpe ratio ({view.units.time})": each.sharpe if each.size else math.nan,
            "Enters": ", ".join(names[i] for i in each.enters.tolist()),
            "Leaves": ", ".join(names[i] for i in each.leaves.tolist()),
            f"Sufficient β, Prop. 4 ({unit})": sufficient.get(each.size, math.nan),
            "Proven": each.proven,
            "Assets": ", ".join([names[i] for i in each.assets.tolist()]),
        }
        for each in intervals
    )


def size_rows(path: SharpePath) -> list[dict[str, object]]:
    """Each size that gains anything."""
    proven = path.proven
    return [
        {
            "k": k,
            "sharpe": float(path.sharpe[k]),
            "sharpe_bound": float(path.sharpe_bound[k]),
            "proven": bool(proven[k]),
            "assets": [path.market.names[i] for i in path.supports[k]],
        }
        for k in path.sizes
    ]
