"""Histories of prices or returns, in any layout."""
