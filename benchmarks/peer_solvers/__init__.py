"""The solvers that `benchmarks.peers` compares, and the cases that it gives them."""
