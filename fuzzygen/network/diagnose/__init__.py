"""Explains why a network has no plan, and finds changes that would give it one.

`causes.py` runs the whole diagnosis. A *cause* is a sentence that says what is wrong, and a *cure* is a change to the
data after which there is a plan. Every module here takes a crisp network, whose high demand is the demand to serve.
"""
