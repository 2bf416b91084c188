"""Chooses the strategy that solves a problem, and solves a nonlinear problem piece by piece."""
