"""Finds the structure of a network that the decomposition strategies can use."""
