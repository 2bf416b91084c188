"""Answers what a planner asks next: how the plan compares with today, what its risk is, and why it is the best.

`gather.py` shows the steps in order. In this package a *network* often means one choice of the model's integers: the
sites, their technologies and periods, any lane contracts, and the single sources. Its flows are then an LP.
"""
