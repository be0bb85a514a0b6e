"""The parts of the Bounds page, and its figures."""
