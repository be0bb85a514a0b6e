"""Cross-validation, comparisons and backtests: their plans, and their findings in words."""
