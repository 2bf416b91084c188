"""The subproblem of Benders decomposition: the LP of the flows, and the cuts that it gives."""
