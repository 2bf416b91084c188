"""A model with a few more columns or rows, given densely."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from fuzzygen.model.linear import Axis, Family, Model
from fuzzygen.model.matrix import Matrix
from fuzzygen.support.arrays import Floats


def family(name: str, meaning: str, kind: str, labels: list[str]) -> Family:
    return Family(name, meaning, len(labels), (Axis(kind, tuple(labels), 80),), (np.arange(len(labels)),))


def with_columns(model: Model, added: Family, terms: Floats | None = None, *, binary: bool = False) -> Model:
    """From 0 to 1, at no cost. `terms` has a row for each, across the model's rows."""
    matrix = model.matrix
    for column in np.zeros((added.size, matrix.height)) if terms is None else terms:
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
    """`terms` has a row for each, and may stop short of the last columns."""
    if not added.size:
        return model
    rows, columns = np.nonzero(terms)
    matrix = Matrix.from_terms(rows, columns, terms[rows, columns], (added.size, model.matrix.width))
    return replace(
        model,
        row_families=(*model.row_families, added),
        matrix=Matrix.stacked([model.matrix, matrix], matrix.width),
        sense=np.append(model.sense, np.broadcast_to(sense, added.size)),
        loose=np.append(model.loose, np.broadcast_to(loose, added.size)),
        strict=np.append(model.strict, np.broadcast_to(loose if strict is None else strict, added.size)),
        upper_bounds=None,
    )
