"""Applies the units that headings and titles state, and asks wherever two of them do not match."""
