"""Builds the elastic form of a model, which may violate some rows and minimises by how much it does."""

from dataclasses import replace

import numpy as np

from fuzzygen.model.linear import Family, Model
from fuzzygen.model.matrix import Matrix
from fuzzygen.support.arrays import Floats, Ints


def with_slack(model: Model, rows: Ints, slack: Ints, direction: Floats | None = None) -> Model:
    """Return the model with slack columns at its end, and with their sum as the only thing to minimise.

    Args:
        model: The model to make elastic.
        rows: The rows that may be violated.
        slack: For each of those rows, the number of its slack column, counted from 0. Rows may share one.
        direction: For each of those rows, the coefficient of its slack. By default it is the 1 or -1 that loosens the
            row. An equality has no such direction, so one must be given for it.
    """
    matrix = model.matrix
    slack_count = int(slack.max(initial=-1)) + 1
    coefficients = model.sense[rows] if direction is None else direction
    return replace(
        model,
        column_families=(*model.column_families, Family("slack", "by how much a row is broken", slack_count)),
        objective=np.append(np.zeros(matrix.width), np.ones(slack_count)),
        lower=np.append(model.lower, np.zeros(slack_count)),
        upper=np.append(model.upper, np.full(slack_count, np.inf)),
        integer=np.append(model.integer, np.zeros(slack_count, bool)),
        matrix=Matrix.from_terms(
            rows=np.append(matrix.rows, rows),
            columns=np.append(matrix.columns, matrix.width + slack),
            values=np.append(matrix.values, coefficients),
            shape=(matrix.height, matrix.width + slack_count),
        ),
        maximise=False,
        upper_bounds=None,
    )
