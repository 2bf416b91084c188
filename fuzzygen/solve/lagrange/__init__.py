"""Branch and bound on a Lagrangian relaxation, for networks that are plain facility location problems.

Begin with `location.py` for the problem, `relaxation.py` for the bound and `tree.py` for the search.
"""
