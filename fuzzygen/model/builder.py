"""Builds a linear model one family of columns or rows at a time, from whole arrays."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fuzzygen.model.linear import AT_LEAST, AT_MOST, EQUAL, Axis, Family, Model
from fuzzygen.model.matrix import Matrix
from fuzzygen.support.arrays import Bools, Floats, Ints, round_to_12_digits, sum_by

Index = Sequence[tuple[Axis, Ints]]
"""Each axis of a family, with the members' keys on it. The key arrays broadcast to the family's shape."""

Sense = Literal["<=", "=", ">="]

ABSENT = -1
"""The number of a column that is not in the model. It may be used like any other, and counts as 0."""

ONLY_ROW = (0,)
"""The position of the row in a family that has just one."""

_SENSES = {"<=": AT_MOST, "=": EQUAL, ">=": AT_LEAST}


class Term(NamedTuple):
    """One term of an equation, `coefficient · column`, for all the rows of a family at once.

    All the arrays broadcast together, and each element of the result is one entry of the matrix. So a sum is written by
    giving several columns the same row. If `stock` is warehouse × product × period, then `Σ stock` over the products,
    for each warehouse and period, is `Term(rows=(warehouse, period), columns=stock, coefficient=1)`, where `warehouse`
    has the shape (n, 1, 1).

    Attributes:
        rows: The row's position in the family, with one array for each dimension of the family's shape.
        columns: The numbers of the columns. Those that are `ABSENT` are left out.
        coefficient: Entries whose coefficient is 0 are left out.
    """

    rows: tuple[ArrayLike, ...]
    columns: ArrayLike
    coefficient: ArrayLike

    @property
    def is_empty(self) -> bool:
        """Whether the term puts nothing into any row."""
        return not np.any(np.not_equal(self.columns, ABSENT) & np.not_equal(self.coefficient, 0))


def grid(*axes: Axis) -> Index:
    """Return the index that has a member for every combination of labels."""
    keys = positions(tuple(len(axis) for axis in axes))
    return list(zip(axes, keys, strict=True))


def positions(shape: tuple[int, ...]) -> tuple[Ints, ...]:
    """Return the positions along each dimension of a shape, as arrays that broadcast to that shape."""
    return np.ix_(*(np.arange(length) for length in shape))


def by_name(index: Index) -> dict[str, tuple[Axis, Ints]]:
    """Return the entries of an index by the names of their axes.

    An axis that is there twice, as on a lane between two warehouses, is called `from` and then `to`.
    """
    names = [axis.name for axis, _ in index]
    ends = iter(("from", "to"))
    entries = {}
    for name, entry in zip(names, index, strict=True):
        is_repeated = names.count(name) > 1
        entries[next(ends) if is_repeated else name] = entry
    return entries


class LinearModelBuilder:
    """Collects families of non-negative columns and of rows, and joins them into a `Model` that minimises.

    Attributes:
        width: The number of columns so far.
        height: The number of rows so far.
    """

    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        """Let go of the parts, which take as much memory as the model."""
        self.width = 0
        self.height = 0
        self._column_families: list[Family] = []
        self._costs: list[Floats] = [np.zeros(0)]
        self._added_costs: list[tuple[Ints, Floats]] = []
        self._is_binary: list[Bools] = [np.zeros(0, bool)]
        self._row_families: list[Family] = []
        self._matrices: list[Matrix] = []
        self._senses: list[Ints] = [np.zeros(0, np.int64)]
        self._loose: list[Floats] = [np.zeros(0)]
        self._strict: list[Floats] = [np.zeros(0)]

    @property
    def added_cost_count(self) -> int:
        """How many calls of `add_cost` have changed the objective so far."""
        return len(self._added_costs)

    def columns(
        self, name: str, meaning: str, index: Index, cost: ArrayLike, *, binary: bool = False, where: ArrayLike = True
    ) -> Ints:
        """Add a family of columns, and return their numbers in the shape of the index.

        A member that `where` leaves out gets the number `ABSENT`.
        """
        shape = _shape_of(index)
        is_kept = np.broadcast_to(np.asarray(where, bool), shape)
        if not is_kept.any():
            return np.broadcast_to(ABSENT, shape)
        family = _family(name, meaning, index, is_kept)
        self._column_families.append(family)
        self._costs.append(np.broadcast_to(np.asarray(cost, np.float64), shape)[is_kept])
        self._is_binary.append(np.full(family.size, binary))
        numbers = np.full(shape, ABSENT)
        numbers[is_kept] = np.arange(self.width, self.width + family.size)
        self.width += family.size
        return numbers

    def add_cost(self, columns: Ints, cost: ArrayLike) -> None:
        """Add to the cost of columns that are already there. The cost broadcasts to their shape."""
        if np.any(cost):
            is_present = columns.ravel() != ABSENT
            self._added_costs.append((columns.ravel()[is_present], _flattened(cost, columns.shape)[is_present]))

    def rows(
        self,
        name: str,
        meaning: str,
        index: Index,
        terms: Sequence[Term],
        sense: Sense,
        rhs: ArrayLike,
        *,
        strict: ArrayLike | None = None,
        where: ArrayLike = True,
    ) -> None:
        """Add a family of rows, `Σ terms ⋛ rhs`, for the members of the index that `where` selects.

        With `strict` the rows are soft: the right-hand side runs from `rhs` at level 0 to `strict` at level 1.
        """
        shape = _shape_of(index)
        is_wanted = np.broadcast_to(np.asarray(where, bool), shape).ravel()
        if not is_wanted.any():
            return
        rows, columns, values = _entries_of_all(terms, shape, is_wanted)
        loose_rhs = _flattened(rhs, shape)
        strict_rhs = _flattened(rhs if strict is None else strict, shape)
        has_entries = np.bincount(rows, minlength=len(is_wanted)) > 0
        holds_when_empty = (strict_rhs == 0) | (_SENSES[sense] * strict_rhs < 0)
        # An empty row that cannot hold stays, so that the file is as infeasible as the data.
        is_kept = is_wanted & (has_entries | ~holds_when_empty)
        family = _family(name, meaning, index, is_kept.reshape(shape))
        if not family.size:
            return
        place_in_family = np.cumsum(is_kept) - 1
        self._row_families.append(family)
        self._matrices.append(Matrix.from_terms(place_in_family[rows], columns, values, (family.size, self.width)))
        self._senses.append(np.full(family.size, _SENSES[sense]))
        self._loose.append(loose_rhs[is_kept])
        self._strict.append(strict_rhs[is_kept])
        self.height += family.size

    def model(self, about: Sequence[str]) -> Model:
        """Return the finished model. `about` holds the sentences that head its files."""
        is_binary = np.concatenate(self._is_binary)
        return Model(
            column_families=tuple(self._column_families),
            row_families=tuple(self._row_families),
            objective=self._objective(),
            lower=np.zeros(self.width),
            upper=np.where(is_binary, 1.0, np.inf),
            integer=is_binary,
            matrix=Matrix.stacked(self._matrices, self.width),
            sense=np.concatenate(self._senses),
            loose=np.concatenate(self._loose),
            strict=np.concatenate(self._strict),
            about=tuple(about),
        )

    def _objective(self) -> Floats:
        """Return each column's cost. A sum such as 0.1 + 0.2 is rounded, but a cost that stands as typed is not."""
        as_typed = np.concatenate(self._costs)
        if not self._added_costs:
            return as_typed
        total = as_typed
        for columns, cost in self._added_costs:
            total = total + sum_by(columns, cost, self.width)
        return np.where(total == as_typed, as_typed, round_to_12_digits(total))


def _shape_of(index: Index) -> tuple[int, ...]:
    return np.broadcast_shapes((1,), *(keys.shape for _, keys in index))


def _flattened(values: ArrayLike, shape: tuple[int, ...]) -> Floats:
    return np.broadcast_to(np.asarray(values, np.float64), shape).ravel()


def _family(name: str, meaning: str, index: Index, is_kept: Bools) -> Family:
    """Return the family of the members that are kept. An axis with no labels of its own is left out of it."""
    named = [(axis, keys) for axis, keys in index if axis.has_labels]
    axes = tuple(axis for axis, _ in named)
    kept_keys = tuple(np.broadcast_to(keys, is_kept.shape)[is_kept] for _, keys in named)
    return Family(name, meaning, int(is_kept.sum()), axes, kept_keys)


def _entries_of_all(terms: Sequence[Term], shape: tuple[int, ...], is_wanted: Bools) -> tuple[Ints, Ints, Floats]:
    """Return the rows, columns and values of all the terms' entries. Rows are numbered as in the flattened shape."""
    if not terms:
        return np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0)
    rows, columns, values = zip(*(_entries_of(term, shape, is_wanted) for term in terms), strict=True)
    return np.concatenate(rows), np.concatenate(columns), np.concatenate(values)


def _entries_of(term: Term, shape: tuple[int, ...], is_wanted: Bools) -> tuple[Ints, Ints, Floats]:
    position, column, coefficient = term
    row_numbers = np.arange(len(is_wanted)).reshape(shape)
    row = row_numbers[tuple(np.asarray(keys) for keys in position)]
    rows, columns, values = np.broadcast_arrays(row, np.asarray(column), np.asarray(coefficient, np.float64))
    is_entry = is_wanted[rows] & (values != 0) & (columns != ABSENT)
    return rows[is_entry], columns[is_entry], values[is_entry]
