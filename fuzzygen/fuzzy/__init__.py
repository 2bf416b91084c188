"""Zimmermann's method: the goal, the anchors, the search for α and the sweep. Nothing here knows of networks."""
