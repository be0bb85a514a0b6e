"""A module for each method of `Study`: how its result is worked out, and how it reads."""
