"""Builds the α-model of a problem whose right-hand sides are piecewise linear in the level.

This is the incremental formulation of a piecewise linear function. Each piece has a variable from 0 to 1, which says
how much of the piece is taken, and α is the sum of those shares of the pieces' lengths. Each breakpoint has a binary
that is 1 if α is past it. The binary lies between the variables of its two pieces, so a piece can start only when the
one before it is full. A right-hand side is then its value at level 0, plus its change along each piece taken, plus
its jump at each breakpoint passed.
"""

from itertools import pairwise

import numpy as np

from fuzzygen.fuzzy.membership.goal import FuzzyGoal, alpha_model, with_budget_row
from fuzzygen.fuzzy.problem import Problem, linear_pieces
from fuzzygen.model.extend import labelled_family, with_columns, with_rows
from fuzzygen.model.linear import AT_LEAST, AT_MOST, EQUAL, Family, Model, at_level
from fuzzygen.model.tolerances import LAST_BITS
from fuzzygen.support.arrays import Floats, round_to_12_digits

_ROUNDING = 100 * LAST_BITS  # Two pieces reach the value at their common breakpoint by different arithmetic.


def build_alpha_model(problem: Problem, goal: FuzzyGoal | None) -> Model:
    """Return the α-model of a linear problem, with or without breakpoints. α is the first column after its own."""
    if not problem.breakpoints:
        model = problem.model if problem.is_plain else problem.piece(0, 1).model
        return alpha_model(model, goal)
    pieces = [problem.piece(start, end).model for start, end in linear_pieces(problem)]
    labels = [str(number) for number in range(1, len(pieces) + 1)]
    lengths = round_to_12_digits(np.diff([0, *problem.breakpoints, 1]))
    model = alpha_model(at_level(pieces[0], 0), None)
    model = _with_piece_columns(model, pieces, labels)
    model = _with_piece_rows(model, lengths, labels, alpha_column=pieces[0].matrix.width)
    return model if goal is None else with_budget_row(model, pieces[0], goal)


def _with_piece_columns(model: Model, pieces: list[Model], labels: list[str]) -> Model:
    """Add a variable for each piece and a binary for each breakpoint, each with what it takes from the rows."""
    changes = np.array([_difference(piece.loose, piece.strict) for piece in pieces])
    taken = labelled_family("piece", "how much of each straight piece of alpha is taken", "piece", labels)
    model = with_columns(model, taken, changes)
    jumps = np.array([_difference(below.strict, above.loose) for below, above in pairwise(pieces)])
    passed = labelled_family("past", "1 if alpha is past the end of this piece", "piece", labels[:-1])
    return with_columns(model, passed, jumps, binary=True)


def _with_piece_rows(model: Model, lengths: Floats, labels: list[str], alpha_column: int) -> Model:
    """Add the rows that tie α to the pieces, and that make the pieces fill in order."""
    total = np.concatenate([np.zeros(alpha_column), [1], -lengths])[None]
    model = with_rows(model, Family("pieces", "alpha is the sum of its pieces"), total, EQUAL, 0)

    breakpoints = len(lengths) - 1
    earlier_columns = np.zeros((breakpoints, alpha_column + 1))
    each_piece = np.eye(len(lengths))
    minus_binary = -np.eye(breakpoints)
    full = labelled_family("piece_full", "a piece is full before alpha goes past it", "piece", labels[:-1])
    model = with_rows(model, full, np.hstack([earlier_columns, each_piece[:-1], minus_binary]), AT_LEAST, 0)
    following = labelled_family("piece_next", "the next piece starts only then", "piece", labels[:-1])
    return with_rows(model, following, np.hstack([earlier_columns, each_piece[1:], minus_binary]), AT_MOST, 0)


def _difference(first: Floats, second: Floats) -> Floats:
    """Subtract two arrays, and give exactly 0 where they differ only by rounding."""
    differs = np.abs(first - second) > _ROUNDING * np.abs(first)
    return np.where(differs, round_to_12_digits(first - second), 0.0)
