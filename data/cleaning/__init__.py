"""From a panel to a table of returns. Each rule is one function, and notes what it touched."""
