"""The commands, with a module for each. Start at `run.py`, which shows the whole job.

A module has the public Python function, if the command has one, and `execute`, which the command line calls too.
"""
