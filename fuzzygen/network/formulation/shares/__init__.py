"""Restates a network's model with a share for each facility and single-source customer, in place of its flows.

A customer with one source gets all its demand from that source, so its flows for every product and period follow from
one number for each facility: the facility's *share* of the customer. The work is done on a finished model, by the names
of its families of rows, so no rule needs to know of it.

- `deliveries.py` finds the columns that bring goods to customers, and `sourcing.py` says which of them can be shares.
- `substitution.py` puts new columns in the place of old ones.
- `compact.py` has binary shares. It gives the compact formulation, which has the same optimum.
- `relaxation.py` has continuous shares. It gives the lower bounds of Benders decomposition.
- `restriction.py` changes a network so that more customers can have shares. It gives plans, but no bounds.
"""
