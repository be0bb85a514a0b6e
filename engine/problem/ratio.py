"""When the highest Sharpe ratio is a question with an answer, and what to say when it is not."""

from ..common import EngineError, InfeasibleError, Remedy
from ..market import Market
from .constraints import Constraints
from .mandate import Mandate

# The ratio is sought up to this many times the volatility of the wildest asset.
WILDEST_RATIO_RISK = 100.0


def has_a_budget(mandate: Mandate) -> bool:
    """Whether the limits on cash keep the sum of the weights away from zero."""
    low, high = mandate.net_range
    return low > 0 or high < 0


def require_a_budget(constraints: Constraints) -> None:
    """Without one, a portfolio could shrink toward nothing at the same ratio."""
    if not has_a_budget(constraints.mandate):
        raise EngineError(
            "Cash does not change a Sharpe ratio, so the highest one needs a mandate that says how "
            "much is invested.",
            Remedy.of("Be fully invested", fully_invested=True),
        )


def ratio_risk_limit(market: Market) -> float:
    """The highest volatility at which a ratio is looked for, in percent."""
    return WILDEST_RATIO_RISK * float(market.volatility.max())


def ratio_runs_away(proven: bool) -> InfeasibleError:
    """The error for a ratio that still rises at the `ratio_risk_limit`."""
    return InfeasibleError(
        f"No portfolio {'has' if proven else 'found has'} the highest Sharpe ratio: it keeps "
        "rising as the long and the short positions grow.",
        proven=proven,
        remedies=(
            Remedy.of("Forbid short sales", long_only=True),
            Remedy.of("Limit gross exposure to 200%", max_gross=200.0),
        ),
    )
