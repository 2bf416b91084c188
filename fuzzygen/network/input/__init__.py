"""Turns the tables of an instance into a checked network. Start with load.py."""
