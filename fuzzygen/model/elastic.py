"""Models that may break some rows, and minimise by how much."""

from dataclasses import replace

import numpy as np

from fuzzygen.model.linear import Family, Model
from fuzzygen.model.matrix import Matrix
from fuzzygen.support.arrays import Floats, Ints


def with_slack(model: Model, rows: Ints, slack: Ints, direction: Floats | None = None) -> Model:
    """The model whose only cost is new columns at its end: `slack[i]` loosens `rows[i]`, and rows may share one.

    A slack enters its row in the direction that loosens it. An equality has no such direction, so needs one given.
    """
    count, matrix = int(slack.max(initial=-1)) + 1, model.matrix
    return replace(
        model,
        column_families=(*model.column_families, Family("slack", "by how much a row is broken", count)),
        objective=np.append(np.zeros(matrix.width), np.ones(count)),
        lower=np.append(model.lower, np.zeros(count)),
        upper=np.append(model.upper, np.full(count, np.inf)),
        integer=np.append(model.integer, np.zeros(count, bool)),
        matrix=Matrix.from_terms(
            np.append(matrix.rows, rows),
            np.append(matrix.columns, matrix.width + slack),
            np.append(matrix.values, model.sense[rows] if direction is None else direction),
            (matrix.height, matrix.width + count),
        ),
        maximise=False,
        upper_bounds=None,
    )
