"""Branch-and-bound under a mandate, for one goal. See docs/mandate-search.md."""
