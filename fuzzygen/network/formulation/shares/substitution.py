"""A linear change of variables, which puts new columns in the place of some of a model's."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fuzzygen.model.builder import ABSENT
from fuzzygen.model.linear import Family, Model
from fuzzygen.model.reformulation import MatrixEntries, Reformulation, keep_members, keep_rows, matrix_of
from fuzzygen.support.arrays import Bools, Floats, Ints, sum_by


class Substitution:
    """A substitution writes a model's columns x as E · y, in new columns y. It is built up a family at a time.

    The columns that are kept come first in y, in their order. An original column that nothing stands for is 0.

    Attributes:
        position: By original column, where it is in y. This has a meaning only for a column that is kept.
    """

    def __init__(self, original: Model, is_kept: Bools) -> None:
        self.position = np.cumsum(is_kept) - 1
        self._original = original
        self._is_kept = is_kept
        self._width = int(is_kept.sum())
        self._families = list(keep_members(original.column_families, is_kept))
        self._is_added_binary = [np.zeros(0, bool)]
        self._expansion_terms = [MatrixEntries(np.flatnonzero(is_kept), np.arange(self._width), 1.0)]

    def add_columns(self, families: Sequence[Family], is_member: Bools, *, binary: bool = False) -> Ints:
        """Add a non-negative column for some members of these families. Return each member's column, or `ABSENT`."""
        count = int(is_member.sum())
        columns = np.full(len(is_member), ABSENT)
        columns[is_member] = self._width + np.arange(count)
        self._families += keep_members(families, is_member)
        self._is_added_binary.append(np.full(count, binary))
        self._width += count
        return columns

    def let_stand_for(self, new: Ints, original: Ints, amount: Floats | float) -> None:
        """Let one unit of each new column add this amount to the matching original column."""
        self._expansion_terms.append(MatrixEntries(original, new, amount))

    def apply(self, is_row_kept: Bools) -> Reformulation:
        """Return the original's objective and chosen rows, written in the new columns."""
        original = keep_rows(self._original, is_row_kept)
        expansion = matrix_of(self._expansion_terms, (len(self._is_kept), self._width))
        is_binary = np.concatenate(self._is_added_binary)
        model = replace(
            original,
            column_families=tuple(self._families),
            objective=sum_by(expansion.columns, expansion.values * original.objective[expansion.rows], self._width),
            lower=np.append(original.lower[self._is_kept], np.zeros(len(is_binary))),
            upper=np.append(original.upper[self._is_kept], np.where(is_binary, 1.0, np.inf)),
            integer=np.append(original.integer[self._is_kept], is_binary),
            matrix=original.matrix.times(expansion),
            upper_bounds=None,
        )
        return Reformulation(model, expansion)
