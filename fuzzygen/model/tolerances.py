"""The tolerances that several layers share, with their reasons. Each is relative, unless it says otherwise.

They form a ladder, so that what one step accepts the next does not reject: rounding, then the LPs, then what is taken
from a solver, then the audit. A tolerance that only one module needs is a named constant in that module.
"""

from fuzzygen.support.options import DEFAULT_GAP as DEFAULT_GAP

# Rounding

LAST_BITS = 1e-14
"""Two doubles this close differ only by the order of a sum."""
TWELVE_DIGITS = 2e-11
"""How far a computed number can move when it is rounded for the files, with room for a sum of several."""
FLOW_DUST = 1e-11
"""A flow below this share of its product's largest demand is the residue of a simplex pivot, and is shown as 0."""
NOISE = 1e-9
"""How far solving an LP can move a cost, a level or a quantity. Numbers this close count as the same."""

# Solvers. These are absolute, on the scaled model.

SMALLEST_COEFFICIENT = 1e-12
"""The smallest coefficient that HiGHS can be told to keep. By default it drops those below 1e-9."""
CAREFUL_FEASIBILITY = 1e-9
"""The tightest feasibility tolerance that all seven solvers accept. It is used if their usual one gave a bad plan."""
LP_FEASIBILITY = 1e-8
"""The feasibility tolerance of the LP that makes a plan exact: ten times tighter than the search that found it."""
MIP_FEASIBILITY = 1e-7
"""The feasibility tolerance of HiGHS's search, which is also the tightest default among the solvers.

At 1e-6, a closed site could do a noticeable amount of work.
"""
INTEGRALITY = 1e-7
"""The integrality tolerance of fuzzygen's own branch and bound: a binary this near to 0 or 1 is whole."""

# Plans

ACCURACY = 2e-7
"""How far values from a solver may miss a row of the model as given."""
AUDIT_TOLERANCE = 1e-6
"""How far a plan may miss a rule of the user's data: five times what was accepted from the solver."""
EMPTY_ROW = 1e-2
"""A row whose terms are almost 0 is judged as if their size were this share of a typical quantity."""
COST_AGREEMENT = 1e-7
"""How far two costings of one plan may differ, or a plan and the bound that was proved for it."""
PRINTED_VALUES = 1e-5
"""How far values in a solution file may be off. It exceeds CBC's rounding to 8 digits, and any solver's tolerance."""
PRINTED_INTEGERS = 1e-4
"""How far an integer in a solution file may be off. It is absolute, and ten times the loosest solver's tolerance."""

# α, which is promised to 1e-4. These are absolute.

ALPHA_TOLERANCE = 1e-4
"""How far the α that is reported may be from the true α*."""
SEARCH_PRECISION = ALPHA_TOLERANCE / 2
"""How near to α* the search must prove its level to be."""
ANCHOR_ERROR = ALPHA_TOLERANCE / 4
"""The share of Z⁺ − Z⁻ by which each anchor may be off: the other half of the promise."""
ALPHA_GAP = 2e-5
"""The gap that the α-model is solved to, which is inside the search's precision."""

# Tables

SHOWN_GAP = 10 * DEFAULT_GAP
"""A report names a gap above this, and does not call the plan simply optimal."""
SHOWN_SUM = 1e-3
"""How far a total in a table may be from the sum of its parts, which may show fewer decimals than it was taken from."""
