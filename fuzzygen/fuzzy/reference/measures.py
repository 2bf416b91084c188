"""States the measures of fuzzy numbers a second time, for the audits and the reference models.

It shares no code with `membership/numbers.py`, which describes the corners and the measures, so that it can check that
module. Here the crisp number is a weighted sum of the corners.
"""

import numpy as np

from fuzzygen.support.arrays import Floats

# The weights of the corners p, q, r and s, first at level 0 and then at level 1.
_WEIGHTS = {
    "range": [[1, 0, 0, 0], [0, 0, 0, 1]],
    "expected": [[0.5, 0.5, 0, 0], [0, 0, 0.5, 0.5]],
    "possibility": [[1, 0, 0, 0], [0, 1, 0, 0]],
    "necessity": [[0, 0, 1, 0], [0, 0, 0, 1]],
}


def crisp_value(corners: Floats, level: float, measure: str) -> Floats:
    """Return the crisp number that each fuzzy number stands for at a level. The favourable corner must come first."""
    as_range = np.nan_to_num(corners) @ _weights("range", level)
    as_trapezoid = corners @ _weights(measure, level)
    is_range = np.isnan(corners[..., 1])
    return np.asarray(np.where(is_range, as_range, as_trapezoid))


def mean_of_corners(corners: Floats) -> Floats:
    """Return the mean of each number's four corners. The ends of a range count twice."""
    outer = corners[..., 0] + corners[..., 3]
    is_range = np.isnan(corners[..., 1])
    inner = np.where(is_range, outer, corners[..., 1] + corners[..., 2])
    return (outer + inner) / 4


def _weights(measure: str, level: float) -> Floats:
    """Return the weight of each corner at a level. Credibility is possibility up to ½, and necessity after that."""
    if measure == "credibility":
        return _weights("possibility", 2 * level) if level <= 0.5 else _weights("necessity", 2 * level - 1)
    weights: Floats = np.array([1 - level, level]) @ np.array(_WEIGHTS[measure])
    return weights
