"""A model restated in other columns, and the operations on columns and rows from which to build one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fuzzygen.model.linear import AT_LEAST, AT_MOST, Family, Model, family_slices
from fuzzygen.model.matrix import Matrix
from fuzzygen.support.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Reformulation:
    """A model that stands for an original one, in other columns.

    Attributes:
        model: The restated model.
        expansion: A row for each column of the original, and a column for each of the restated model's. If `y` solves
            the restated model, then `expansion · y` solves the original.
    """

    model: Model
    expansion: Matrix

    @classmethod
    def unchanged(cls, model: Model) -> "Reformulation":
        """Return the reformulation that leaves the model as it is."""
        width = model.matrix.width
        identity = Matrix(np.arange(width + 1), np.arange(width), np.ones(width), width)
        return cls(model, identity)

    def original_values(self, values: Floats) -> Floats:
        """Return the solution of the original that a solution of the restated model stands for."""
        return self.expansion.dot(values)

    def columns_within(self, is_allowed: Bools) -> Bools:
        """Return which of the restated columns stand only for those columns of the original that are allowed."""
        expansion = self.expansion
        is_forbidden_term = ~is_allowed[expansion.rows]
        is_within = np.ones(expansion.width, bool)
        is_within[expansion.columns[is_forbidden_term]] = False
        return is_within


@dataclass(frozen=True, eq=False)
class MatrixEntries:
    """Some entries of a sparse matrix, given as three arrays that broadcast together."""

    rows: Ints
    columns: Ints
    values: Floats | float


def matrix_of(parts: Sequence[MatrixEntries], shape: tuple[int, int]) -> Matrix:
    """Return the matrix with all these entries, except the zeros. No two may be in the same place."""
    arrays = [np.broadcast_arrays(part.rows, part.columns, np.asarray(part.values, np.float64)) for part in parts]
    rows, columns, values = (np.concatenate(same_kind) for same_kind in zip(*arrays, strict=True))
    is_term = values != 0
    return Matrix.from_terms(rows[is_term], columns[is_term], values[is_term], shape)


def keep_members(families: Sequence[Family], is_kept: Bools) -> tuple[Family, ...]:
    """Return the families with only the marked members. A family that has none left is dropped."""
    kept = []
    for family, span in family_slices(families):
        is_member_kept = is_kept[span]
        if is_member_kept.all():
            kept.append(family)
        elif is_member_kept.any():
            kept_keys = tuple(keys[is_member_kept] for keys in family.keys)
            kept.append(replace(family, size=int(is_member_kept.sum()), keys=kept_keys))
    return tuple(kept)


def in_families(families: Sequence[Family], names: Sequence[str]) -> Bools:
    """Return which of a model's columns, or of its rows, belong to a family with one of these names."""
    is_named = [family.name in names for family in families]
    sizes = [family.size for family in families]
    return np.repeat(is_named, sizes).astype(bool)


def keep_rows(model: Model, is_kept: Bools) -> Model:
    """Return the model with only the marked rows."""
    return replace(
        model,
        row_families=keep_members(model.row_families, is_kept),
        matrix=model.matrix.take_rows(np.flatnonzero(is_kept)),
        sense=model.sense[is_kept],
        loose=model.loose[is_kept],
        strict=model.strict[is_kept],
    )


def restrict_to_columns(model: Model, is_kept: Bools) -> Model:
    """Return the model with only the marked columns, as if the others were 0, and without its redundant rows."""
    smaller = replace(
        model,
        column_families=keep_members(model.column_families, is_kept),
        objective=model.objective[is_kept],
        lower=model.lower[is_kept],
        upper=model.upper[is_kept],
        integer=model.integer[is_kept],
        matrix=model.matrix.keep_columns(is_kept),
        upper_bounds=None,
    )
    return keep_rows(smaller, ~redundant_rows(smaller, smaller.upper))


def redundant_rows(model: Model, upper: Floats) -> Bools:
    """Return which rows are redundant: they hold at every level, for any values from the lower bounds to `upper`."""
    matrix = model.matrix
    at_lower = matrix.values * model.lower[matrix.columns]
    at_upper = matrix.values * upper[matrix.columns]
    least_activity = matrix.sum_by_row(np.minimum(at_lower, at_upper))
    most_activity = matrix.sum_by_row(np.maximum(at_lower, at_upper))
    is_never_short = (model.sense == AT_MOST) | (least_activity >= np.maximum(model.loose, model.strict))
    is_never_over = (model.sense == AT_LEAST) | (most_activity <= np.minimum(model.loose, model.strict))
    holds: Bools = is_never_short & is_never_over
    return holds


def with_sparse_rows(
    model: Model,
    families: Sequence[Family],
    parts: Sequence[MatrixEntries],
    sense: int,
    loose: Floats | float = 0.0,
    strict: Floats | None = None,
) -> Model:
    """Return the model with more rows at its end. They are soft if `strict` is given.

    In `parts`, the first of the new rows is row 0.
    """
    count = sum(family.size for family in families)
    if not count:
        return model
    width = model.matrix.width
    return replace(
        model,
        row_families=(*model.row_families, *families),
        matrix=Matrix.stacked([model.matrix, matrix_of(parts, (count, width))], width),
        sense=np.append(model.sense, np.full(count, sense)),
        loose=np.append(model.loose, np.broadcast_to(loose, count)),
        strict=np.append(model.strict, np.broadcast_to(loose if strict is None else strict, count)),
    )
