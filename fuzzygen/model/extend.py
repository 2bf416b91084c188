"""Adds a few columns or rows to a finished model. Their coefficients are given as dense arrays."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from fuzzygen.model.linear import Axis, Family, Model
from fuzzygen.model.matrix import Matrix
from fuzzygen.support.arrays import Floats

_LABEL_WIDTH = 80  # a name has only this one label, so it may be long


def labelled_family(name: str, meaning: str, kind: str, labels: list[str]) -> Family:
    """Return a family with a member for each label, on one axis that is called `kind`."""
    axis = Axis(kind, tuple(labels), width=_LABEL_WIDTH)
    return Family(name, meaning, size=len(labels), axes=(axis,), keys=(np.arange(len(labels)),))


def with_columns(model: Model, added: Family, terms: Floats | None = None, *, binary: bool = False) -> Model:
    """Return the model with more columns at its end, which run from 0 to 1 and cost nothing.

    `terms[k, i]` is the coefficient of new column `k` in row `i`. Without `terms`, the columns are in no row.
    """
    matrix = model.matrix
    if terms is None:
        terms = np.zeros((added.size, matrix.height))
    for column in terms:
        matrix = matrix.with_column(column)
    return replace(
        model,
        column_families=(*model.column_families, added) if added.size else model.column_families,
        objective=np.pad(model.objective, (0, added.size)),
        lower=np.pad(model.lower, (0, added.size)),
        upper=np.append(model.upper, np.ones(added.size)),
        integer=np.append(model.integer, np.full(added.size, binary)),
        matrix=matrix,
        upper_bounds=None,
    )


def with_rows(
    model: Model, added: Family, terms: Floats, sense: ArrayLike, loose: ArrayLike, strict: ArrayLike | None = None
) -> Model:
    """Return the model with more rows at its end. They are soft if `strict` is given.

    `terms[k, j]` is the coefficient of column `j` in new row `k`. It may stop short of the model's last columns.
    The sense and the right-hand sides are one value for all the rows, or one for each.
    """
    if not added.size:
        return model
    if strict is None:
        strict = loose
    width = model.matrix.width
    rows, columns = np.nonzero(terms)
    new_rows = Matrix.from_terms(rows, columns, terms[rows, columns], (added.size, width))
    return replace(
        model,
        row_families=(*model.row_families, added),
        matrix=Matrix.stacked([model.matrix, new_rows], width),
        sense=np.append(model.sense, np.broadcast_to(sense, added.size)),
        loose=np.append(model.loose, np.broadcast_to(loose, added.size)),
        strict=np.append(model.strict, np.broadcast_to(strict, added.size)),
        upper_bounds=None,
    )
