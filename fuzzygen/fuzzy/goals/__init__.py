"""Zimmermann's method for a problem with several goals, and the trade-off between two of them."""
