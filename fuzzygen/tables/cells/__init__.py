"""Cells, and what their text may mean: a number, a unit or a period."""
