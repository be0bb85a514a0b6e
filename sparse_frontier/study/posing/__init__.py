"""From a table and choices to the problem that the engine is asked."""
