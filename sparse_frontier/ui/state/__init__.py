"""What one browser tab has chosen and loaded, and what follows from it. Nothing here draws."""
