"""The parts of the Sparsity page, and its figures."""
