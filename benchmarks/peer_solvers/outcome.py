"""What a solver returns. Only its choice of assets is trusted: objectives are computed here."""

from collections.abc import Sequence
from dataclasses import dataclass

from sparse_frontier.engine import Market, Setting
from sparse_frontier.engine.market import tangency
from sparse_frontier.engine.problem import paper_model


@dataclass(frozen=True)
class Outcome:
    """`supports` holds the one answer, or one of each size, or none if the solver found none."""

    seconds: float
    supports: Sequence[Sequence[int]] = ()
    stopped: str | None = None  # why it did not finish, such as "timeout"
    exact: bool = True  # whether finishing is a claim of optimality

    @property
    def proven(self) -> bool:
        return self.exact and self.stopped is None

    def best(self, market: Market, setting: Setting) -> tuple[float, int] | None:
        """The objective and the size of its best support at this setting."""
        scores = [
            (
                float(paper_model(setting.model).value(tangency(market, s)[0]))
                + setting.beta * len(s),
                len(s),
            )
            for s in self.supports
        ]
        return min(scores, default=None)
