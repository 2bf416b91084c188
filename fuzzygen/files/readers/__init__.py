"""Reads LP and MPS files, and names each line that solvers would read in different ways."""
