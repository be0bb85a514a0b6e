"""Branch-and-bound for the Sharpe path. docs/method.md explains the bounds."""
