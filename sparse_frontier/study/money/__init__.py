"""What the user has, at what prices, and the orders that lead to a portfolio."""
