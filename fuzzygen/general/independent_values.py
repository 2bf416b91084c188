"""Works out the values of fuzzy terms a second time, so that the audit and the reference model can check the first."""

import numpy as np

from fuzzygen.fuzzy.reference.measures import crisp_value, mean_of_corners
from fuzzygen.general.fuzzy_terms import OBJECTIVE, FuzzyTerms
from fuzzygen.support.arrays import Floats


def independent_values(terms: FuzzyTerms, level: float, measure: str) -> Floats:
    """Return what `terms.at` should return, without using the code that it uses."""
    favourable_first = np.where(terms.falling[:, None], terms.corners[:, ::-1], terms.corners)
    return np.where(
        terms.rows == OBJECTIVE, mean_of_corners(terms.corners), crisp_value(favourable_first, level, measure)
    )
