"""Every tolerance that decides an answer, with its reason. Each is relative, unless it says otherwise.

They form a ladder, so that what one step accepts the next does not reject: rounding, then the LPs, then what is taken
from a solver, then the audit. Constants that only steer a search are beside that search.
"""

from fuzzygen.support.options import DEFAULT_GAP as DEFAULT_GAP

# Rounding

LAST_BITS = 1e-14
"""Two doubles this close differ only by the order of a sum."""
TWELVE_DIGITS = 2e-11
"""What rounding a derived figure for the files can move it by, with room for a sum of several."""
FLOW_DUST = 1e-11
"""Of a product's largest demand. A smaller flow is what a simplex pivot left behind, and is shown as 0."""
NOISE = 1e-9
"""What solving an LP can move a cost, a level or a quantity by. Figures this close are the same."""

# Solvers. These are absolute, on the scaled model.

SMALLEST_COEFFICIENT = 1e-12
"""The least that HiGHS will keep. By default it drops entries below 1e-9."""
CAREFUL_FEASIBILITY = 1e-9
"""The tightest that all seven solvers accept; asked for when a plan found with their usual ones did not hold."""
LP_FEASIBILITY = 1e-8
"""For the LP that makes a plan exact: ten times tighter than the search that found the plan."""
MIP_FEASIBILITY = 1e-7
"""For HiGHS's search, and the tightest default among the solvers. At 1e-6 a closed site could work noticeably."""
WHOLE = 1e-7
"""A binary this near to 0 or 1 is whole, in our own tree."""

# Plans

ACCURACY = 2e-7
"""How far values from a solver may miss a row of the model as given."""
AUDIT = 1e-6
"""How far a plan may miss a rule of the user's data: five times what was accepted from the solver."""
EMPTY_ROW = 1e-2
"""Of a typical quantity. A rule whose terms are all but 0 is judged as if they had this size."""
COST_AGREEMENT = 1e-7
"""Between two costings of one plan, or a plan and the bound that was proved for it."""
PRINTED_VALUES = 1e-5
"""For a solution file: above the rounding of CBC's eight digits, and any solver's own tolerance."""
PRINTED_INTEGERS = 1e-4
"""Absolute, for a solution file: ten times the loosest integrality tolerance of the seven."""

# α, which is promised to 1e-4. These are absolute.

ALPHA = 1e-4
SEARCH_PRECISION = ALPHA / 2
"""How near to α* the search must prove its level to be."""
ANCHOR_ERROR = ALPHA / 4
"""The share of Z⁺ − Z⁻ by which each anchor may be off: the other half of the promise."""
ALPHA_GAP = 2e-5
"""The gap that the α-model is solved to, which is inside the search's precision."""

# Tables

SHOWN_GAP = 10 * DEFAULT_GAP
"""A report names a gap above this, and does not call the plan simply optimal."""
SHOWN_SUM = 1e-3
"""Between a total and the sum of its parts, which may show fewer decimals than it was taken from."""
