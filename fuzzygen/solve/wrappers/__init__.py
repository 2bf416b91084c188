"""Strategies that wrap another strategy, to protect it from one kind of difficulty."""
