"""Frontiers as tables."""

from collections.abc import Mapping, Sequence

import pandas as pd

from engine.analysis import Piece

from ..view import View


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
