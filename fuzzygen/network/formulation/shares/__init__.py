"""Restates a network's model with a share for each facility and single-source customer, in place of its flows."""
