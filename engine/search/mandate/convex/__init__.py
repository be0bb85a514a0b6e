"""The best weights where nothing is left to choose, and their proof. See docs/mandate-search.md."""
