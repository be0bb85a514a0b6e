"""Branch-and-bound under a mandate, for one goal. docs/mandates.md explains the bounds."""
