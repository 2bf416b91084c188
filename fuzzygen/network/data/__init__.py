"""A checked network as arrays, and the figures that follow from its data alone.

Start with `members.py`, which defines nodes, facilities and lanes, and then read `network.py`, which holds them all.

Docstrings give the shape of an array as its axes in order. "Facility × period" has a row for each facility and a
column for each period. A *figure* is any number of the user's, such as a cost or a capacity. A *level* runs from 0,
where demand is low and capacity is generous, to 1, where demand is high and capacity is strict.
"""
