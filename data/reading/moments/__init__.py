"""Covariance and correlation matrices, with their means."""
