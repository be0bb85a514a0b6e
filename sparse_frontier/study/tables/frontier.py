"""Frontiers as tables."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from sparse_frontier.engine import Portfolio
from sparse_frontier.engine.analysis import CurvedFrontier, Piece, Point
from sparse_frontier.engine.common import Ints
from sparse_frontier.study.posing.frontiers import Frontiers
from sparse_frontier.study.posing.view import View
from sparse_frontier.study.units import Units


def frontier_table(view: View, pieces: Sequence[Piece]) -> pd.DataFrame:
    """Both ends of every piece. Between them the frontier is a straight line."""
    unit, market, min_risk = view.units.percent, view.market, view.choices.min_risk
    goal, offset = ("Target", market.risk_free) if min_risk else ("Risk budget T", 0.0)
    return pd.DataFrame(
        {
            "Holdings": piece.size,
            "End of piece": end,
            f"{goal} ({unit})": point.goal + offset,
            f"Volatility ({unit})": point.volatility,
            f"Expected {view.units.gain} ({unit})": point.expected_return,
            f"Worst-case {view.units.gain} ({unit})": point.worst_case_return,
            "Proven": piece.proven,
            "Assets": ", ".join(market.names[i] for i in piece.assets),
        }
        for piece in pieces
        for end, point in (("lower", piece.at(piece.start)), ("upper", piece.at(piece.end)))
    )


def family_table(view: View, members: Mapping[str, tuple[float, Sequence[Piece]]]) -> pd.DataFrame:
    tables = {label: frontier_table(view, pieces) for label, (_, pieces) in members.items()}
    return pd.concat(tables, names=["Frontier"]).reset_index(level=0)


def curved_table(frontier: CurvedFrontier, units: Units) -> pd.DataFrame:
    """Every point that was solved. The points of one piece hold the same assets."""
    return pd.DataFrame(
        {
            "Piece": number,
            "Holdings": len(point.support),
            f"{units.risk} ({units.percent})": point.volatility,
            f"Expected {units.gain} ({units.percent})": point.expected_return,
            f"Worst-case {units.gain} ({units.percent})": point.worst_case_return,
            "Proven": point.proven,
            "Weights (%)": ", ".join(f"{name} {100 * x:.4f}" for name, x in point.holdings.items()),
        }
        for number, piece in enumerate(frontier.pieces, start=1)
        for point in piece
    )


def curved_family_table(
    members: Mapping[str, tuple[float, CurvedFrontier]], units: Units
) -> pd.DataFrame:
    tables = {label: curved_table(frontier, units) for label, (_, frontier) in members.items()}
    return pd.concat(tables, names=["Frontier"]).reset_index(level=0)


def point_rows(view: View, frontiers: Frontiers) -> list[dict[str, Any]]:
    """Both ends of each exact piece, or every point that was solved."""
    rows = []
    for number, proven, held, point in _points(frontiers):
        rows.append(
            {
                "piece": number,
                "k": len(held),
                "volatility": point.volatility,
                "expected_return": point.expected_return,
                "worst_case_return": point.worst_case_return,
                "proven": bool(proven),
                "assets": [view.market.names[i] for i in held],
            }
        )
    return rows


def _points(frontiers: Frontiers) -> Iterator[tuple[int, bool, Ints, Point | Portfolio]]:
    if isinstance(frontiers, tuple):
        for number, run in enumerate(frontiers[0].pieces, start=1):
            yield from ((number, point.proven, point.support, point) for point in run)
    else:
        for number, piece in enumerate(frontiers, start=1):
            for goal in (piece.start, piece.end):
                yield number, piece.proven, piece.assets, piece.at(goal)
