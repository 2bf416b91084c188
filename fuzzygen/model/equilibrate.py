"""Finds the units in which a matrix's entries are as near to 1 as they can all be.

With logarithms, entry (i, j) asks that log |a_ij| + c_j + r_i = 0. Curtis and Reid minimise the sum of the squared
misfits, which gives the same scaled matrix whatever units the rows and columns came in. But one entry of 1e-15, the
residue of someone's subtraction, would then drag its whole column. So the fit is repeated with less weight on the
entries that fit worst, and least on those that are too small, until such entries have no say. The right-hand sides and
the objective take part as one more column and row, since they are often all that shows which entry is the odd one.
"""

from typing import NamedTuple

import numpy as np

from fuzzygen.model.linear import Model
from fuzzygen.model.matrix import Matrix
from fuzzygen.support.arrays import Bools, Floats, Ints, sum_by

# Misfits and exponents count in powers of two.
_USUAL_MISFIT = 3.0  # an entry keeps its full weight up to here
_NEGLIGIBLE_MISFIT = 14.0  # a term that stays this far below 1 has no bearing on its row
_LARGEST_EXPONENT = 200  # so that a product of several factors cannot overflow

_MOST_FITS = 8
_BORDER_IMPORTANCE = 0.3  # of a right-hand side or a cost, against 1 for a term of the matrix
# The weight of the wish that each exponent be 0. It makes the fit unique.
_FIRST_TRUST_IN_GIVEN_UNITS = 1e-4
_TRUST_IN_GIVEN_UNITS = 0.02  # enough to break a tie, and no more
# The exponents are rounded in the end, so a rough solution of the normal equations will do.
_CG_TOLERANCE = 1e-6
_MOST_CG_ITERATIONS = 300


class Equilibration(NamedTuple):
    """The units of a model's columns, relative to the other columns of their block.

    Attributes:
        exponents: For each column, the exponent of two of its unit.
        block: For each column, the number of its block. A block is a set of quantities that rows tie together.
        is_negligible: For each term of the matrix, whether it is too small to have a bearing on its row.
    """

    exponents: Floats
    block: Ints
    is_negligible: Bools


def equilibrated(model: Model, is_quantity: Bools) -> Equilibration:
    """Return the units that equilibrate a model. `is_quantity` marks the continuous columns that are not fixed."""
    matrix = model.matrix
    exponents, term_misfits = _fit_model(model)
    is_negligible = term_misfits < -_NEGLIGIBLE_MISFIT
    block = _blocks(matrix, is_quantity[matrix.columns] & (matrix.values != 0) & ~is_negligible)
    block_mean = sum_by(block, exponents, block.max() + 1) / np.bincount(block)
    centred = np.round(exponents - block_mean[block])
    return Equilibration(np.clip(centred, -_LARGEST_EXPONENT, _LARGEST_EXPONENT), block, is_negligible)


def _fit_model(model: Model) -> tuple[Floats, Floats]:
    """Return the exponent of each column, and the misfit that is left in each term of the matrix."""
    matrix = model.matrix
    height = matrix.height
    width = matrix.width
    # The matrix is bordered by the right-hand sides as a last column, and the objective as a last row.
    rhs = np.maximum(np.abs(model.loose), np.abs(model.strict))
    rows = np.concatenate([matrix.rows, np.arange(height), np.full(width, height)])
    columns = np.concatenate([matrix.columns, np.full(height, width), np.arange(width)])
    sizes = np.abs(np.concatenate([matrix.values, rhs, model.objective]))
    is_term = np.arange(len(sizes)) < len(matrix.values)
    is_entry = sizes > 0
    # The unknowns are the exponents of the columns, and then those of the rows.
    exponents, entry_misfits = _fit(
        column=columns[is_entry],
        row=width + 1 + rows[is_entry],
        logs=np.log2(sizes[is_entry]),
        is_term=is_term[is_entry],
        unknowns=width + height + 2,
    )
    misfits = np.zeros(len(sizes))
    misfits[is_entry] = entry_misfits
    return exponents[:width], misfits[is_term]


def _fit(column: Ints, row: Ints, logs: Floats, is_term: Bools, unknowns: int) -> tuple[Floats, Floats]:
    """Fit `logs + x[column] + x[row] = 0` by iteratively reweighted least squares. Return x, and the misfits."""
    # Few models need this, or the time that SciPy takes to import.
    from scipy import sparse
    from scipy.sparse.linalg import cg

    exponents = np.zeros(unknowns)
    misfit = logs
    importance = np.where(is_term, 1.0, _BORDER_IMPORTANCE)
    weight = importance
    trust = np.full(unknowns, _FIRST_TRUST_IN_GIVEN_UNITS)
    for fit in range(_MOST_FITS):
        off_diagonal = sparse.coo_array((weight, (column, row)), shape=(unknowns, unknowns)).tocsr()
        diagonal = sum_by(column, weight, unknowns) + sum_by(row, weight, unknowns) + trust
        normal_matrix = off_diagonal + off_diagonal.T + sparse.diags_array(diagonal)
        target = -sum_by(column, weight * logs, unknowns) - sum_by(row, weight * logs, unknowns)
        jacobi = sparse.diags_array(1 / diagonal)
        exponents, _ = cg(normal_matrix, target, exponents, rtol=_CG_TOLERANCE, maxiter=_MOST_CG_ITERATIONS, M=jacobi)
        misfit = logs + exponents[column] + exponents[row]
        if np.abs(misfit[is_term]).max(initial=0) < 2 * _USUAL_MISFIT:
            break
        weight = importance / _discount(misfit, is_early=fit < _MOST_FITS // 2)
        trust = _TRUST_IN_GIVEN_UNITS / _times_usual(exponents)
    return exponents, misfit


def _discount(misfit: Floats, *, is_early: bool) -> Floats:
    """Return what to divide each entry's weight by in the next fit.

    The power 1 gives the fit of least absolute misfits, which has no false minimum. The early fits stay near that.
    The later ones take nearly all the weight from an entry that is too small.
    """
    power_if_too_small = 1.5 if is_early else 3
    discount: Floats = _times_usual(misfit) ** np.where(misfit < 0, power_if_too_small, 1)
    return discount


def _times_usual(misfit: Floats) -> Floats:
    """Return how many times the usual misfit each one is, but at least 1."""
    return np.maximum(np.abs(misfit) / _USUAL_MISFIT, 1)


def _blocks(matrix: Matrix, is_link: Bools) -> Ints:
    """Number the connected components of the columns, in the graph whose edges are the marked terms."""
    from scipy import sparse
    from scipy.sparse.csgraph import connected_components

    nodes = matrix.width + matrix.height  # the columns, and then the rows
    edges = matrix.columns[is_link], matrix.width + matrix.rows[is_link]
    graph = sparse.coo_array((np.ones(is_link.sum()), edges), shape=(nodes, nodes))
    _, component = connected_components(graph, directed=False)
    block: Ints = np.unique(component[: matrix.width], return_inverse=True)[1]
    return block
