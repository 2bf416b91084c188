"""Finds the cheapest plan of a model at a level, either by a direct solve or by decomposition."""
