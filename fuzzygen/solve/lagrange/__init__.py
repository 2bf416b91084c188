"""Lagrangian decomposition, for networks that are plain location problems."""
