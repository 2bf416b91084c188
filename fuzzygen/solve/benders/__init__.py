"""Benders decomposition: a search over the binaries, guided by cuts from the LP of the flows.

A *network* here is one choice of the master's binaries. Begin with `structure.py` for what a problem must supply,
`search.py` for the search at one level, and `subproblem/cut_maker.py` for why the cuts are valid.
"""
