"""Turns a network into a linear model. Each rule in `rules/` adds its own columns, rows and costs."""
