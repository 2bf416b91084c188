"""A dual simplex method for LPs in which most rows are generalised upper bounds, as a network's demand rows are.

Begin with `simplex.py` for the idea, `state.py` for the arrays and `solver.py` for the steps of one solve.
"""
