"""A model restated in other columns, and the steps that restate one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fuzzygen.model.linear import AT_LEAST, AT_MOST, Family, Model, spans
from fuzzygen.model.matrix import Matrix
from fuzzygen.support.arrays import Bools, Floats, Ints, sum_by


@dataclass(frozen=True, eq=False)
class Reformulation:
    """A model whose solutions are those of an original: the original's values are `expansion` times this one's."""

    model: Model
    expansion: Matrix

    @classmethod
    def unchanged(cls, model: Model) -> "Reformulation":
        width = model.matrix.width
        return cls(model, Matrix(np.arange(width + 1), np.arange(width), np.ones(width), width))

    def original_values(self, values: Floats) -> Floats:
        return self.expansion.dot(values)

    def columns_within(self, is_allowed: Bools) -> Bools:
        """The columns that stand for allowed columns of the original, and for no others."""
        terms = self.expansion
        is_within = np.ones(terms.width, bool)
        is_within[terms.columns[~is_allowed[terms.rows]]] = False
        return is_within


@dataclass(frozen=True, eq=False)
class Terms:
    """Entries of a sparse matrix. The three arrays broadcast together."""

    rows: Ints
    columns: Ints
    values: Floats | float


def matrix_of(parts: Sequence[Terms], shape: tuple[int, int]) -> Matrix:
    """No two entries may be in the same place. Zeros are left out."""
    arrays = [np.broadcast_arrays(part.rows, part.columns, np.asarray(part.values, np.float64)) for part in parts]
    rows, columns, values = (np.concatenate(same_kind) for same_kind in zip(*arrays, strict=True))
    is_term = values != 0
    return Matrix.from_terms(rows[is_term], columns[is_term], values[is_term], shape)


def members(families: Sequence[Family], is_kept: Bools) -> tuple[Family, ...]:
    """The families with only some of their members. One that has none left is dropped."""
    kept = []
    for family, span in spans(families):
        own = is_kept[span]
        if own.all():
            kept.append(family)
        elif own.any():
            kept.append(replace(family, size=int(own.sum()), keys=tuple(keys[own] for keys in family.keys)))
    return tuple(kept)


def in_families(families: Sequence[Family], names: Sequence[str]) -> Bools:
    """Which members belong to a family with one of these names."""
    return np.repeat([family.name in names for family in families], [family.size for family in families]).astype(bool)


def keep_rows(model: Model, is_kept: Bools) -> Model:
    return replace(
        model,
        row_families=members(model.row_families, is_kept),
        matrix=model.matrix.take_rows(np.flatnonzero(is_kept)),
        sense=model.sense[is_kept],
        loose=model.loose[is_kept],
        strict=model.strict[is_kept],
    )


def restricted(model: Model, is_kept: Bools) -> Model:
    """The model with its other columns held at 0, and without the rows that then hold whatever the rest do."""
    smaller = replace(
        model,
        column_families=members(model.column_families, is_kept),
        objective=model.objective[is_kept],
        lower=model.lower[is_kept],
        upper=model.upper[is_kept],
        integer=model.integer[is_kept],
        matrix=model.matrix.keep_columns(is_kept),
        upper_bounds=None,
    )
    return keep_rows(smaller, ~always_hold(smaller, smaller.upper))


def always_hold(model: Model, upper: Floats) -> Bools:
    """Which rows hold at every level, for any values from the model's lower bounds to these."""
    terms = model.matrix
    at_lower = terms.values * model.lower[terms.columns]
    at_upper = terms.values * upper[terms.columns]
    least = sum_by(terms.rows, np.minimum(at_lower, at_upper), terms.height)
    most = sum_by(terms.rows, np.maximum(at_lower, at_upper), terms.height)
    is_never_short = (model.sense == AT_MOST) | (least >= np.maximum(model.loose, model.strict))
    is_never_over = (model.sense == AT_LEAST) | (most <= np.minimum(model.loose, model.strict))
    holds: Bools = is_never_short & is_never_over
    return holds


def with_sparse_rows(
    model: Model,
    families: Sequence[Family],
    parts: Sequence[Terms],
    sense: int,
    loose: Floats | float = 0.0,
    strict: Floats | None = None,
) -> Model:
    """The model with more rows. Their terms are numbered from the first of them."""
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
