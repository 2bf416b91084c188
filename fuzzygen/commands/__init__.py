"""A module for each command. The public functions are here."""
