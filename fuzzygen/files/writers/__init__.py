"""Writes a model as an LP or MPS file that every supported solver reads alike."""
