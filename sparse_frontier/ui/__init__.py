"""Controls, session state, exports and figures: all that the pages are made of."""
