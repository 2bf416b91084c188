"""Finds the units in which a matrix's entries are as near to 1 as they can all be.

With logarithms, entry (i, j) asks that log |a_ij| + c_j + r_i = 0. Curtis and Reid minimise the sum of the squared
misfits, which gives the same scaled matrix whatever units the rows and columns came in. But one entry of 1e-15, the
residue of someone's subtraction, would then drag its whole column. So the fit is repeated with less weight on the
entries that fit worst, and least on those that are too small, until such entries have no say. The right-hand sides and
the objective take part as one more column and row, since they are often all that shows which entry is the odd one.
"""

import numpy as np

from fuzzygen.model.linear import Model
from fuzzygen.support.arrays import Bools, Floats, Ints, sum_by

_FITS = 8
_USUAL_MISFIT = 3.0  # in powers of two
_ODD_MISFIT = 14.0
_TRUST_IN_GIVEN_UNITS = 0.02  # enough to break a tie, and no more


def equilibrated(model: Model, is_quantity: Bools) -> tuple[Floats, Ints, Bools]:
    """The exponent of two of each column's unit; its block, of columns that rows tie together; the negligible terms."""
    # Few models need this, or the time that SciPy takes to import.
    from scipy import sparse
    from scipy.sparse.csgraph import connected_components

    matrix, rhs = model.matrix, np.maximum(np.abs(model.loose), np.abs(model.strict))
    height, width = matrix.height, matrix.width
    row = np.concatenate([matrix.rows, np.arange(height), np.full(width, height)])
    column = np.concatenate([matrix.columns, np.full(height, width), np.arange(width)])
    size = np.abs(np.concatenate([matrix.values, rhs, model.objective]))
    is_term = np.arange(len(size)) < len(matrix.values)
    misfit, given = np.zeros(len(size)), size > 0
    exponents, misfit[given] = _fit(
        column[given], width + 1 + row[given], np.log2(size[given]), is_term[given], width + height + 2
    )
    negligible = misfit[is_term] < -_ODD_MISFIT
    ties = is_quantity[matrix.columns] & (matrix.values != 0) & ~negligible
    links = np.ones(ties.sum()), (matrix.columns[ties], width + matrix.rows[ties])
    labels = connected_components(sparse.coo_array(links, shape=(width + height,) * 2), directed=False)[1]
    block = np.unique(labels[:width], return_inverse=True)[1]
    centre = sum_by(block, exponents[:width], block.max() + 1) / np.bincount(block)
    return np.clip(np.round(exponents[:width] - centre[block]), -200, 200), block, negligible


def _fit(column: Ints, row: Ints, logs: Floats, is_term: Bools, unknowns: int) -> tuple[Floats, Floats]:
    """Iteratively reweighted least squares. Returns the unknowns, and each entry's misfit."""
    from scipy import sparse
    from scipy.sparse.linalg import cg

    exponents, misfit = np.zeros(unknowns), logs
    importance = np.where(is_term, 1.0, 0.3)
    weight, prior = importance, np.full(unknowns, 1e-4)
    for fit in range(_FITS):
        links = sparse.coo_array((weight, (column, row)), shape=(unknowns, unknowns)).tocsr()
        own = sum_by(column, weight, unknowns) + sum_by(row, weight, unknowns) + prior
        target = -sum_by(column, weight * logs, unknowns) - sum_by(row, weight * logs, unknowns)
        normal = links + links.T + sparse.diags_array(own)
        exponents = cg(normal, target, exponents, rtol=1e-6, maxiter=300, M=sparse.diags_array(1 / own))[0]
        misfit = logs + exponents[column] + exponents[row]
        if np.abs(misfit[is_term]).max(initial=0) < 2 * _USUAL_MISFIT:
            break
        # At first the weights are those of least absolute misfits, which has no false minimum.
        excess = np.maximum(np.abs(misfit) / _USUAL_MISFIT, 1)
        weight = importance / excess ** np.where(misfit < 0, 1.5 if fit < _FITS // 2 else 3, 1)
        prior = _TRUST_IN_GIVEN_UNITS / np.maximum(np.abs(exponents) / _USUAL_MISFIT, 1)
    return exponents, misfit
