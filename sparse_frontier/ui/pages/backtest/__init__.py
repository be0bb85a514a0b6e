"""The parts of the Backtest page, and its figures."""
