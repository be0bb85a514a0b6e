"""Frontiers as tables."""

from collections.abc import Mapping, Sequence

import pandas as pd

from sparse_frontier.engine.analysis import CurvedFrontier, Piece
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
            f"Expected return ({unit})": point.expected_return,
            f"Worst-case return ({unit})": point.worst_case_return,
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
