"""Finds the tables in a file or on a sheet, and tells which table each one is."""
