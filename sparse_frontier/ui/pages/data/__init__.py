"""The parts of the Data page, and its figures."""
