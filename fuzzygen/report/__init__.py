"""Turns the results of the commands into reports. Nothing here solves a model.

Each command has a function that builds a `Report` (see `content.py`): its sentences, tables, charts and JSON. The
modules in `writers/` then show any `Report` in the terminal or a notebook, or save it as files.
"""
