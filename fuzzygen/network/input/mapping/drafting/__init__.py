"""Drafts the entries of a mapping: first from names and headings, and then by guessing."""
