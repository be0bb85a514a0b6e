"""The parts of the Portfolio page, and its figures."""
