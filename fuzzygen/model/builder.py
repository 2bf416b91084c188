"""Builds a model a family at a time, from whole arrays."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from fuzzygen.model.linear import AT_LEAST, AT_MOST, EQUAL, Axis, Family, Model
from fuzzygen.model.matrix import Matrix
from fuzzygen.support.arrays import Bools, Floats, Ints, sum_by, tidy

Index = Sequence[tuple[Axis, Ints]]
"""Each axis with the members' keys on it. The key arrays broadcast to the family's shape."""

Terms = tuple[tuple[ArrayLike, ...], ArrayLike, ArrayLike]
"""A position in the family's shape, a column and a coefficient, broadcast together."""

ABSENT = -1

_SENSES = {"<=": AT_MOST, "=": EQUAL, ">=": AT_LEAST}


def grid(*axes: Axis) -> Index:
    """The index with a member for every combination of labels."""
    return list(zip(axes, np.ix_(*(np.arange(len(axis)) for axis in axes)), strict=True))


def by_name(index: Index) -> dict[str, tuple[Axis, Ints]]:
    """An axis that is there twice, as on a lane between two warehouses, is called `from` and `to`."""
    names = [axis.name for axis, _ in index]
    ends = iter(("from", "to"))
    return {next(ends) if names.count(name) > 1 else name: entry for name, entry in zip(names, index, strict=True)}


class Builder:
    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        """Let go of the parts, which take as much memory as the model."""
        self._width = 0
        self._charges: list[tuple[Ints, Floats]] = []
        self._column_families: list[Family] = []
        self._costs: list[Floats] = [np.zeros(0)]
        self._binary: list[Bools] = [np.zeros(0, bool)]
        self._row_families: list[Family] = []
        self._matrices: list[Matrix] = []
        self._senses: list[Ints] = [np.zeros(0, np.int64)]
        self._loose: list[Floats] = [np.zeros(0)]
        self._strict: list[Floats] = [np.zeros(0)]

    def columns(
        self, name: str, meaning: str, index: Index, cost: ArrayLike, *, binary: bool = False, where: ArrayLike = True
    ) -> Ints:
        """Add non-negative columns and return their numbers, in the shape of the index.

        One that `where` leaves out is ABSENT. It may be used like any other, and counts as 0.
        """
        shape = _shape(index)
        kept = np.broadcast_to(np.asarray(where, bool), shape)
        if not kept.any():
            return np.broadcast_to(ABSENT, shape)
        family, numbers = _family(name, meaning, index, kept), np.full(shape, ABSENT)
        self._column_families.append(family)
        self._costs.append(np.broadcast_to(np.asarray(cost, np.float64), shape)[kept])
        self._binary.append(np.full(family.size, binary))
        numbers[kept] = np.arange(self._width, self._width + family.size)
        self._width += family.size
        return numbers

    def charge(self, columns: Ints, cost: ArrayLike) -> None:
        """Add to the cost of columns."""
        if np.any(cost):
            present = columns.ravel() != ABSENT
            self._charges.append((columns.ravel()[present], _flat(cost, columns.shape)[present]))

    def rows(
        self,
        name: str,
        meaning: str,
        index: Index,
        terms: Sequence[Terms],
        sense: str,
        rhs: ArrayLike,
        *,
        strict: ArrayLike | None = None,
        where: ArrayLike = True,
    ) -> None:
        """Add the rows of the index that `where` selects. With `strict` they are soft, and `rhs` holds at level 0."""
        shape = _shape(index)
        wanted = np.broadcast_to(np.asarray(where, bool), shape).ravel()
        if not wanted.any():
            return
        nothing: Terms = ((0,) * len(shape), ABSENT, 0)
        parts = zip(*(_flat_terms(part, shape, wanted) for part in terms or [nothing]), strict=True)
        rows, columns, values = (np.concatenate(arrays) for arrays in parts)
        loose, tight = _flat(rhs, shape), _flat(rhs if strict is None else strict, shape)
        holds_empty = (tight == 0) | (_SENSES[sense] * tight < 0)
        # An empty row that cannot hold stays, so that the file is as infeasible as the data.
        kept = wanted & ((np.bincount(rows, minlength=len(wanted)) > 0) | ~holds_empty)
        family = _family(name, meaning, index, kept.reshape(shape))
        if family.size:
            renumbered = np.cumsum(kept) - 1
            self._row_families.append(family)
            self._matrices.append(Matrix.from_terms(renumbered[rows], columns, values, (family.size, self._width)))
            self._senses.append(np.full(family.size, _SENSES[sense]))
            self._loose.append(loose[kept])
            self._strict.append(tight[kept])

    def model(self, about: Sequence[str]) -> Model:
        binary = np.concatenate(self._binary)
        return Model(
            column_families=tuple(self._column_families),
            row_families=tuple(self._row_families),
            objective=self._objective(),
            lower=np.zeros(self._width),
            upper=np.where(binary, 1.0, np.inf),
            integer=binary,
            matrix=Matrix.stacked(self._matrices, self._width),
            sense=np.concatenate(self._senses),
            loose=np.concatenate(self._loose),
            strict=np.concatenate(self._strict),
            about=tuple(about),
        )

    def _objective(self) -> Floats:
        """A sum such as 0.1 + 0.2 is tidied; a cost that stands as typed is left exact."""
        typed = total = np.concatenate(self._costs)
        for columns, cost in self._charges:
            total = total + sum_by(columns, cost, self._width)
        return np.where(total == typed, typed, tidy(total)) if self._charges else typed


def _shape(index: Index) -> tuple[int, ...]:
    return np.broadcast_shapes((1,), *(keys.shape for _, keys in index))


def _flat(values: ArrayLike, shape: tuple[int, ...]) -> Floats:
    return np.broadcast_to(np.asarray(values, np.float64), shape).ravel()


def _family(name: str, meaning: str, index: Index, kept: Bools) -> Family:
    named = [(axis, np.broadcast_to(keys, kept.shape)[kept]) for axis, keys in index if axis.named]
    return Family(name, meaning, int(kept.sum()), tuple(axis for axis, _ in named), tuple(keys for _, keys in named))


def _flat_terms(terms: Terms, shape: tuple[int, ...], wanted: Bools) -> tuple[Ints, Ints, Floats]:
    position, column, coefficient = terms
    row = np.arange(len(wanted)).reshape(shape)[tuple(np.asarray(keys) for keys in position)]
    rows, columns, values = np.broadcast_arrays(row, np.asarray(column), np.asarray(coefficient, np.float64))
    used = wanted[rows] & (values != 0) & (columns != ABSENT)
    return rows[used], columns[used], values[used]
