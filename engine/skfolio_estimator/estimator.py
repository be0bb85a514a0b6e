"""`SparseMeanRisk`: its parameters, and the steps of a fit."""

import math
import warnings
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from skfolio import RiskMeasure
from skfolio.exceptions import SkfolioError
from skfolio.optimization import BaseOptimization, ObjectiveFunction
from skfolio.prior import BasePrior, EmpiricalPrior
from sklearn.base import clone
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.metadata_routing import MetadataRouter, MethodMapping, process_routing
from sklearn.utils.validation import validate_data

from ..common import InfeasibleError, require_type
from ..problem import Shape
from ..search import solve
from .assets import Assets, ByAsset
from .goals import goal_of
from .limits import constraints_of
from .messages import no_portfolio


class SparseMeanRisk(BaseOptimization):  # type: ignore[misc]
    """skfolio's `MeanRisk` for variance, with limits on holdings solved exactly and proven.

    Every figure is a fraction per row of `X`, as in skfolio. The parameters that are not listed
    here are `MeanRisk`'s, with its meanings and defaults. What it cannot do, `fit` refuses by name.

    Args:
        objective_function: `MINIMIZE_RISK`, `MAXIMIZE_RETURN` or `MAXIMIZE_RATIO`.
        risk_measure: `VARIANCE` or `STANDARD_DEVIATION`, which give the same weights.
        threshold_short: Where an asset may be long or short, minus its `threshold_long`.
        transaction_costs: The same for every asset.
        max_total_turnover: The most purchases plus sales in all, from `previous_weights`.
            `max_turnover` limits each asset's, as in `MeanRisk`.
        gamma: The robustness γ, a Sharpe ratio per row: a yearly 0.3 is 0.3 / √252 for daily rows.
            Returns in the objective and in `min_return` are then worst-case ones.
        uncertainty: The uncertainty set: "covariance", "diagonal" or "box".
        beta: The sparsity penalty β: the variance, return or ratio per row that a holding costs.
        time_limit: The most seconds that a search takes, or None for no limit.
        threads: The most that a search may use.

    Attributes:
        weights_: A fraction of wealth for each column of `X`.
        proven_: Whether they are proven optimal. It is false after a fallback.
        objective_: Their variance, worst-case return or worst-case ratio, with β.
        bound_: No portfolio has a better objective than this.
        gap_: The relative difference between those two. Unless it is 0, `fit` warns.
        prior_estimator_: The fitted prior.

    >>> from skfolio.datasets import load_sp500_dataset
    >>> returns = load_sp500_dataset().loc["2013":].pct_change().dropna()
    >>> model = SparseMeanRisk(cardinality=3).fit(returns)
    >>> returns.columns[model.weights_ > 0].tolist(), model.proven_
    (['JNJ', 'KO', 'WMT'], True)
    """

    def __init__(
        self,
        objective_function: ObjectiveFunction = ObjectiveFunction.MINIMIZE_RISK,
        risk_measure: RiskMeasure = RiskMeasure.VARIANCE,
        *,
        prior_estimator: BasePrior | None = None,
        min_weights: ByAsset = 0.0,
        max_weights: ByAsset = 1.0,
        budget: float | None = 1.0,
        min_budget: float | None = None,
        max_budget: float | None = None,
        max_short: float | None = None,
        max_long: float | None = None,
        cardinality: int | None = None,
        threshold_long: ByAsset = None,
        threshold_short: ByAsset = None,
        transaction_costs: ByAsset = 0.0,
        management_fees: ByAsset = 0.0,
        previous_weights: ByAsset = None,
        groups: dict[str, list[str]] | ArrayLike | None = None,
        linear_constraints: list[str] | None = None,
        left_inequality: ArrayLike | None = None,
        right_inequality: ArrayLike | None = None,
        risk_free_rate: float = 0.0,
        min_return: float | None = None,
        max_turnover: float | None = None,
        max_variance: float | None = None,
        max_standard_deviation: float | None = None,
        max_total_turnover: float | None = None,
        gamma: float = 0.0,
        uncertainty: Shape = "covariance",
        beta: float = 0.0,
        time_limit: float | None = 60.0,
        threads: int = 1,
        portfolio_params: dict[str, Any] | None = None,
        fallback: BaseOptimization | list[BaseOptimization | str] | str | None = None,
        raise_on_failure: bool = True,
    ) -> None:
        super().__init__(
            portfolio_params=portfolio_params,
            fallback=fallback,
            previous_weights=previous_weights,
            raise_on_failure=raise_on_failure,
        )
        self.objective_function = objective_function
        self.risk_measure = risk_measure
        self.prior_estimator = prior_estimator
        self.min_weights = min_weights
        self.max_weights = max_weights
        self.budget = budget
        self.min_budget = min_budget
        self.max_budget = max_budget
        self.max_short = max_short
        self.max_long = max_long
        self.cardinality = cardinality
        self.threshold_long = threshold_long
        self.threshold_short = threshold_short
        self.transaction_costs = transaction_costs
        self.management_fees = management_fees
        self.groups = groups
        self.linear_constraints = linear_constraints
        self.left_inequality = left_inequality
        self.right_inequality = right_inequality
        self.risk_free_rate = risk_free_rate
        self.min_return = min_return
        self.max_turnover = max_turnover
        self.max_variance = max_variance
        self.max_standard_deviation = max_standard_deviation
        self.max_total_turnover = max_total_turnover
        self.gamma = gamma
        self.uncertainty = uncertainty
        self.beta = beta
        self.time_limit = time_limit
        self.threads = threads

    @property
    def needs_previous_weights(self) -> bool:
        """Whether a walk forward must hand each fit the weights of the one before."""
        return self.max_total_turnover is not None or super().needs_previous_weights

    def get_metadata_routing(self) -> MetadataRouter:
        """Returns the routing that passes `fit`'s other arguments to the prior."""
        return MetadataRouter(owner=type(self).__name__).add(
            prior_estimator=self.prior_estimator,
            method_mapping=MethodMapping().add(caller="fit", callee="fit"),
        )

    def fit(self, X: ArrayLike, y: ArrayLike | None = None, **fit_params: Any) -> Self:
        """Find the weights, and return the estimator.

        Args:
            X: Simple returns as fractions, with a row per period and a column per asset.
            y: Passed to the prior.
            fit_params: Routed to the prior.
        """
        self._forget()
        assets = self._fit_prior(X, y, fit_params)
        parameters = self.get_params(deep=False)
        constraints = constraints_of(parameters, assets)
        goal = goal_of(parameters, assets, constraints)
        try:
            best = solve(
                goal.market,
                goal.setting,
                constraints,
                time_limit=self.time_limit,
                threads=self.threads,
            )
        except InfeasibleError as error:
            raise no_portfolio(error, parameters, goal) from None
        goal.require_other_limit(best)

        self.weights_ = np.zeros(self.n_features_in_)
        self.weights_[assets.investable] = best.weights
        self.objective_ = goal.in_skfolio_units(best.objective)
        self.bound_ = goal.in_skfolio_units(best.lower_bound)
        self.proven_ = best.proven
        self.gap_ = best.gap
        if not best.proven:
            warnings.warn(
                f"These weights are not proven optimal: the gap is {100 * best.gap:.3g}%, between "
                f"an objective of {self.objective_:.6g} and a bound of {self.bound_:.6g}. A longer "
                f"time_limit than {self.time_limit} may close it.",
                ConvergenceWarning,
                stacklevel=3,  # skfolio wraps `fit`
            )
        return self

    def _forget(self) -> None:
        """A fallback may follow a failure, and must not inherit the last fit's proof."""
        for name in ("weights_", "prior_estimator_"):
            if hasattr(self, name):
                delattr(self, name)
        self.proven_ = False
        self.objective_ = self.bound_ = self.gap_ = math.nan

    def _fit_prior(self, X: ArrayLike, y: ArrayLike | None, fit_params: dict[str, Any]) -> Assets:
        routed = process_routing(self, "fit", **fit_params)
        validate_data(self, X, skip_check_array=True)  # gaps are for the prior to judge
        prior, columns = self.prior_estimator, getattr(self, "feature_names_in_", None)
        if prior is None:
            self.prior_estimator_ = _empirical_prior(X, columns)
        else:
            require_type(prior, BasePrior, "prior_estimator", "a prior, such as EmpiricalPrior()")
            self.prior_estimator_ = clone(prior).fit(X, y, **routed.prior_estimator.fit)
        distribution = self.prior_estimator_.return_distribution_
        if distribution.n_assets != self.n_features_in_:
            raise ValueError("prior_estimator must estimate every column of X, and nothing else.")
        self.investable_mask_ = distribution.investable_mask
        return Assets(distribution, columns)


def _empirical_prior(X: ArrayLike, columns: NDArray[Any] | None) -> EmpiricalPrior:
    """Fitted to a plain array, since it checks a DataFrame for as long as a small search takes."""
    try:
        prior = EmpiricalPrior().fit(np.asarray(X, dtype=np.float64))
    except (TypeError, ValueError, SkfolioError):
        return EmpiricalPrior().fit(X)  # whose error names the columns
    if columns is not None:
        prior.feature_names_in_ = columns
    return prior
