"""The controls that apply to every page."""
