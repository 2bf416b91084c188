"""Finds the granularity of some figures, which is the largest number that they are all whole multiples of.

Planners often give round costs, which tie. Many plans then cost the same, and the bound at many nodes is just that
cost. A subgradient method only creeps towards such a bound, so without help the search would visit them all.
"""

import numpy as np

from fuzzygen.model.tolerances import LAST_BITS
from fuzzygen.support.arrays import Floats

_MOST_DECIMALS = 4
_MOST_MULTIPLE = 2.0**40  # beyond this, rounding could hide a fraction


def granularity_of(figures: Floats) -> float:
    """Return the greatest common divisor of figures that are not negative.

    The result is 0 if they have more than a few decimals, are very large, or are all 0.
    """
    for decimals in range(_MOST_DECIMALS + 1):
        shifted = figures * 10.0**decimals
        whole = np.round(shifted)
        if whole.max(initial=0) > _MOST_MULTIPLE:
            break
        if (np.abs(shifted - whole) <= LAST_BITS * whole).all():
            return float(np.gcd.reduce(whole.astype(np.int64)) / 10.0**decimals)
    return 0.0
