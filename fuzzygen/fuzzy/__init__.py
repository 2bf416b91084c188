"""Zimmermann's method for linear models with soft rows. Nothing in this package knows of networks."""
