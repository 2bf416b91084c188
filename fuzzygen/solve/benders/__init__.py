"""Benders decomposition: a search over the binaries, guided by cuts from the LP of the flows."""
