"""Reads a table of what-if scenarios, and makes the network of each one."""
