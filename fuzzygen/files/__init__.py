"""Reads and writes LP and MPS files, and looks after the output folder. Nothing here knows of networks."""
