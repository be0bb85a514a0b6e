"""Results as tables of plain values."""
