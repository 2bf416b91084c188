"""Restates the rules twice, in the audit and in the reference model, to check the formulation.

Neither shares any code with `formulation/`. If they did, a mistake there would be made here too, and pass unseen.
"""
