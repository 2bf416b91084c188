"""Zimmermann's method, and the ways to carry it out. Nothing here knows of the terminal."""
