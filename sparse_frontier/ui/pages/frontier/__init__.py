"""The parts of the Frontier page, and its figures."""
