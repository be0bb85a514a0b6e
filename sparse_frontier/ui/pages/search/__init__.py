"""The parts of the Search page, and its figures."""
