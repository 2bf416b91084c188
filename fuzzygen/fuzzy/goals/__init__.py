"""The method for a problem that has several goals."""
