"""Looks after the output folder, and knows which of its files are the user's."""
