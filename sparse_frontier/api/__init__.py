"""`Study`: the front door for notebooks, and all that a command calls."""
