"""Checks for data that are missing, or that are legal but probably not what the user meant."""
