"""The α-model of a problem with bends: α is split into a variable for each piece, with one binary for each bend."""

from itertools import pairwise

import numpy as np

from fuzzygen.fuzzy.membership.goal import FuzzyGoal, alpha_model, with_budget_row
from fuzzygen.fuzzy.problem import Problem, spans
from fuzzygen.model.extend import family, with_columns, with_rows
from fuzzygen.model.linear import AT_LEAST, AT_MOST, EQUAL, Family, Model, at_level
from fuzzygen.model.tolerances import LAST_BITS
from fuzzygen.support.arrays import Floats, tidy


def whole_alpha_model(problem: Problem, goal: FuzzyGoal | None) -> Model:
    """Alpha is the first of the new columns."""
    if not problem.bends:
        return alpha_model(problem.part(0, 1).model if not problem.is_plain else problem.model, goal)
    parts = [problem.part(*span).model for span in spans(problem)]
    count, width = len(parts), parts[0].matrix.width
    numbers = [str(piece) for piece in range(1, count + 1)]
    rises = np.array([_less(part.loose, part.strict) for part in parts])
    jumps = np.array([_less(below.strict, above.loose) for below, above in pairwise(parts)])
    model = alpha_model(at_level(parts[0], 0), None)
    model = with_columns(
        model, family("piece", "how much of each straight piece of alpha is taken", "piece", numbers), rises
    )
    model = with_columns(
        model, family("past", "1 if alpha is past the end of this piece", "piece", numbers[:-1]), jumps, binary=True
    )
    lengths, pieces, bends = tidy(np.diff([0, *problem.bends, 1])), np.eye(count), -np.eye(count - 1)
    before = np.zeros((count - 1, width + 1))
    total = np.concatenate([np.zeros(width), [1], -lengths])[None]
    model = with_rows(model, Family("pieces", "alpha is the sum of its pieces"), total, EQUAL, 0)
    for name, meaning, own, sense in (
        ("piece_full", "a piece is full before alpha goes past it", pieces[:-1], AT_LEAST),
        ("piece_next", "the next piece starts only then", pieces[1:], AT_MOST),
    ):
        model = with_rows(
            model, family(name, meaning, "piece", numbers[:-1]), np.hstack([before, own, bends]), sense, 0
        )
    return model if goal is None else with_budget_row(model, parts[0], goal)


def _less(first: Floats, second: Floats) -> Floats:
    """With no trace of rounding where they are the same."""
    return np.where(np.abs(first - second) > 100 * LAST_BITS * np.abs(first), tidy(first - second), 0.0)
