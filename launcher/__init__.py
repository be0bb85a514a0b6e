"""Sparse Frontier as installed: `from sparse_frontier import data, engine`."""
