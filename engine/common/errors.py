"""Errors whose messages are written for the user: the cause, then the remedy."""


class EngineError(ValueError):
    """A market or a setting that the engine cannot work with. The message says what to do.

    >>> try:
    ...     Setting(MaxReturn(10), max_assets=0)
    ... except EngineError as error:
    ...     print(error)
    The greatest number of holdings must be at least 1.
    """


class CovarianceError(EngineError):
    """The covariance is too close to singular for its inverse to mean anything."""


class InfeasibleError(EngineError):
    """No portfolio satisfies the setting.

    When γ is the cause, `gamma_limit` is the value that it must stay below. `proven` is false if
    more search might still find a portfolio.

    >>> try:
    ...     solve(market_from_moments([5], [[100]]), Setting(MinRisk(1, gamma=0.6)))
    ... except InfeasibleError as error:
    ...     print(error.gamma_limit, error.proven)
    0.5 True
    """

    def __init__(self, message: str, gamma_limit: float | None = None, proven: bool = True) -> None:
        super().__init__(message)
        self.gamma_limit, self.proven = gamma_limit, proven
