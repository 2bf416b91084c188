"""Reads the columns of the tables into arrays, and matches rows that have wildcards."""
