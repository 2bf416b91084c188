"""Zimmermann's method for linear models with soft rows. It sees a network only as a `Problem`."""
