"""Puts new columns in the place of some of a model's, one family at a time."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fuzzygen.model.linear import Family, Model
from fuzzygen.model.reformulation import Reformulation, Terms, keep_rows, matrix_of, members
from fuzzygen.support.arrays import Bools, Floats, Ints, sum_by


class Substitution:
    """The columns that are kept come first, in their order. An original column that nothing stands for is 0."""

    def __init__(self, original: Model, is_kept: Bools) -> None:
        self._original = original
        self._is_kept = is_kept
        self.position = np.cumsum(is_kept) - 1
        """Where each column that is kept now is."""
        self._families = list(members(original.column_families, is_kept))
        self._is_binary = [np.zeros(0, bool)]
        self._width = int(is_kept.sum())
        self._terms = [Terms(np.flatnonzero(is_kept), np.arange(self._width), 1.0)]

    def add(self, families: Sequence[Family], is_member: Bools, *, binary: bool = False) -> Ints:
        """Add a column for some members of these families. Returns each member's column, which is -1 for the rest."""
        count = int(is_member.sum())
        columns = np.full(len(is_member), -1)
        columns[is_member] = self._width + np.arange(count)
        self._families += members(families, is_member)
        self._is_binary.append(np.full(count, binary))
        self._width += count
        return columns

    def stands_for(self, new: Ints, original: Ints, amount: Floats | float) -> None:
        """One unit of each new column adds this much to an original column."""
        self._terms.append(Terms(original, new, amount))

    def applied(self, is_row_kept: Bools) -> Reformulation:
        """The original's objective and chosen rows, in the new columns."""
        original = keep_rows(self._original, is_row_kept)
        expansion = matrix_of(self._terms, (len(self._is_kept), self._width))
        is_binary = np.concatenate(self._is_binary)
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


def renamed(families: Sequence[Family], name: str, meaning: str) -> list[Family]:
    """The same members under other names. Each `{}` stands for a family's own name."""
    return [replace(family, name=name.format(family.name), meaning=meaning.format(family.name)) for family in families]
