"""Checks for data that are legal but are probably not what the user meant."""
