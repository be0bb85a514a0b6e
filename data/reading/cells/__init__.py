"""From bytes to grids of text, and from text to numbers."""
