"""The steps of β, and the sizes of a path, as tables."""

import math
from collections.abc import Sequence

import pandas as pd

from sparse_frontier.engine import Setting, SharpePath
from sparse_frontier.engine.analysis import Interval, thresholds
from sparse_frontier.engine.problem import SizePath
from sparse_frontier.study.posing.view import View


def beta_table(view: View, intervals: Sequence[Interval]) -> pd.DataFrame:
    """A figure that does not exist, such as the upper end of the first row, is left empty."""
    limits, names, unit = thresholds(view.path, view.setting), view.market.names, view.beta_unit
    sufficient = dict(zip(limits.sizes.tolist(), limits.sufficient.tolist(), strict=True))
    return pd.DataFrame(
        {
            "Holdings": each.size,
            f"β from ({unit})": each.low,
            f"β below ({unit})": math.nan if math.isinf(each.high) else each.high,
            f"{view.units.ratio} ({view.units.time})": each.sharpe if each.size else math.nan,
            "Enters": ", ".join(names[i] for i in each.enters.tolist()),
            "Leaves": ", ".join(names[i] for i in each.leaves.tolist()),
            f"Sufficient β, Prop. 4 ({unit})": sufficient.get(each.size, math.nan),
            "Proven": each.proven,
            "Assets": ", ".join([names[i] for i in each.assets.tolist()]),
        }
        for each in intervals
    )


def size_rows(
    path: SizePath, sizes: Sequence[int], setting: Setting | None
) -> list[dict[str, object]]:
    """With a setting, each row also has f_k and its bound. A figure that does not exist is None."""
    proven, rows = path.proven, []
    for k in sizes:
        row: dict[str, object] = {
            "k": k,
            "sharpe": float(path.sharpe[k]),
            "sharpe_bound": float(path.sharpe_bound[k]) if isinstance(path, SharpePath) else None,
            "proven": bool(proven[k]),
            "assets": [path.market.names[i] for i in path.supports[k]],
        }
        if setting is not None:
            row["objective"] = _finite(path.values(setting.model)[k])
            row["lower_bound"] = _finite(path.bounds(setting.model)[k])
        rows.append(row)
    return rows


def step_rows(intervals: Sequence[Interval]) -> list[dict[str, object]]:
    """A row for each range of β. The first has no upper end, which is None."""
    return [
        {
            "k": step.size,
            "beta_from": step.low,
            "beta_below": _finite(step.high),
            "proven": step.proven,
        }
        for step in intervals
    ]


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
