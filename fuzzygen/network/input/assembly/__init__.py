"""Assembles the tables into a network, with a module for each kind of table."""
