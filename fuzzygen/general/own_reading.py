"""Replaced terms as the audit and the reference model read them, on their own."""

import numpy as np

from fuzzygen.fuzzy.reference.measures import mean, number
from fuzzygen.general.fuzzy_terms import OBJECTIVE, FuzzyTerms
from fuzzygen.support.arrays import Floats


def figures(terms: FuzzyTerms, level: float, measure: str) -> Floats:
    favourable_first = np.where(terms.falling[:, None], terms.corners[:, ::-1], terms.corners)
    return np.where(terms.rows == OBJECTIVE, mean(terms.corners), number(favourable_first, level, measure))
