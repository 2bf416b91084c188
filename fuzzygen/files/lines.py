"""Whole arrays as lines of LP or MPS text, a slice at a time. The templates call these as filters."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fuzzygen.files.names import Names, names_of
from fuzzygen.files.numbers import formatted, number
from fuzzygen.model.linear import AT_LEAST, AT_MOST, EQUAL, Model
from fuzzygen.model.matrix import Matrix
from fuzzygen.support.arrays import Bools, Floats, Ints, Texts

SLICE_TERMS = 50_000
OBJECTIVE_ROW = "objective"
_LP_SENSES = {AT_MOST: "<=", EQUAL: "=", AT_LEAST: ">="}


class LastSlice:
    """Files rendered in step ask for the same slice one after the other, and only the first pays for it."""

    def __init__(self) -> None:
        self._key: Hashable = None
        self._text = ""

    def get(self, key: Hashable, make: Callable[[slice], str], span: slice) -> str:
        if (key, span.start, span.stop) != self._key:
            self._key, self._text = (key, span.start, span.stop), make(span)
        return self._text


@dataclass(frozen=True)
class Part:
    """One family of a model, as a template sees it. The sandbox hides the attributes with an underscore."""

    name: str
    meaning: str
    _model: Model
    _span: slice
    _last: LastSlice

    @property
    def _columns(self) -> Names:
        return names_of(self._model.column_families)

    @property
    def _rows(self) -> Names:
        return names_of(self._model.row_families)

    def _sliced(self, key: Hashable, make: Callable[[slice], str], starts: Ints | None = None) -> Iterator[str]:
        """`make` applied to slices of the family that hold about SLICE_TERMS terms each."""
        start, end = self._span.start, self._span.stop
        while start < end:
            stop = start + SLICE_TERMS if starts is None else int(np.searchsorted(starts, starts[start] + SLICE_TERMS))
            span = slice(start, min(stop, end))
            yield self._last.get(key, make, span)
            start = span.stop


def lp_objective(part: Part) -> Iterator[str]:
    """Every column is listed, at 0 if need be: some readers drop a column that the objective does not name."""
    objective, names = part._model.objective, part._columns

    def make(span: slice) -> str:
        return _joined(formatted(objective[span], _lp_coefficient), names.heads[span], names.tails[span])[1:] + "\n"

    return part._sliced(("objective", id(objective)), make)


def lp_rows(part: Part) -> Iterator[str]:
    model, columns, rows = part._model, part._columns, part._rows

    def make(span: slice) -> str:
        matrix = _without_empty_rows(model.matrix.take_rows(np.arange(span.start, span.stop)))
        before, after = formatted(matrix.values, _lp_coefficient), columns.tails[matrix.columns]
        first, last = matrix.starts[:-1], matrix.starts[1:] - 1
        senses = formatted(model.sense[span].astype(float), lambda sense: f"\n  {_LP_SENSES[int(sense)]} ")
        before[first] = " " + rows.heads[span] + rows.tails[span] + ":" + before[first]
        after[last] = after[last] + senses + formatted(model.loose[span], lambda rhs: number(rhs) + "\n")
        return _joined(before, columns.heads[matrix.columns], after)

    return part._sliced(("rows", id(model.matrix), model.loose[part._span].tobytes()), make, model.matrix.starts)


def lp_bounds(part: Part) -> Iterator[str]:
    for name, lower, upper in _with_bounds(part, _is_bounded(part) & ~_is_binary(part)):
        if lower == upper:
            yield f" {name} = {number(lower)}\n"
        elif (lower, upper) == (-np.inf, np.inf):
            yield f" {name} free\n"
        else:
            yield f" {number(lower)} <= {name} <= {'+inf' if upper == np.inf else number(upper)}\n"


def lp_binaries(part: Part) -> Iterator[str]:
    return _listed(part, _is_binary(part))


def lp_generals(part: Part) -> Iterator[str]:
    return _listed(part, part._model.integer[part._span] & ~_is_binary(part))


def mps_rows(part: Part) -> Iterator[str]:
    sense, names = part._model.sense, part._rows
    kinds = np.array([" L ", " E ", " G "], dtype=object)
    return part._sliced(
        ("kinds", id(sense)), lambda span: _joined(kinds[sense[span] + 1], names.heads[span], names.tails[span], "\n")
    )


def mps_columns(part: Part) -> Iterator[str]:
    """MPS has no portable way to maximise, so the objective row always holds the cost to minimise."""
    model, columns = part._model, part._columns
    by_column = _transposed(model.matrix)

    def make(span: slice) -> str:
        terms = by_column.take_rows(np.arange(span.start, span.stop))
        first = terms.starts[:-1] + np.arange(terms.height)
        values = np.insert(terms.values, terms.starts[:-1], model.sign * model.objective[span])
        column = np.repeat(np.arange(span.start, span.stop), np.diff(terms.starts) + 1)
        before = np.full(len(values), " ", object)
        after = formatted(values, lambda value: f" {number(value)}\n")
        integer = np.concatenate([[False], model.integer[span], [False]])
        before[first[integer[1:-1] & ~integer[:-2]]] = " MARKER 'MARKER' 'INTORG'\n "
        after[(first + np.diff(terms.starts))[integer[1:-1] & ~integer[2:]]] += " MARKER 'MARKER' 'INTEND'\n"
        row_heads = np.insert(part._rows.heads[terms.columns], terms.starts[:-1], OBJECTIVE_ROW)
        row_tails = np.insert(part._rows.tails[terms.columns], terms.starts[:-1], "")
        return _joined(before, columns.heads[column], columns.tails[column], " ", row_heads, row_tails, after)

    return part._sliced(("columns", id(model.matrix)), make, by_column.starts)


def mps_rhs(part: Part) -> Iterator[str]:
    rhs, names = part._model.loose, part._rows
    rows = part._span.start + np.flatnonzero(rhs[part._span])
    values = formatted(rhs[rows], lambda value: f" {number(value)}\n")
    yield _joined(" RHS ", names.heads[rows], names.tails[rows], values)


def mps_bounds(part: Part) -> Iterator[str]:
    """Both bounds are spelt out wherever readers differ on the default."""
    for name, lower, upper in _with_bounds(part, _is_bounded(part)):
        if lower == upper:
            yield f" FX BND {name} {number(lower)}\n"
        elif (lower, upper) == (-np.inf, np.inf):
            yield f" FR BND {name}\n"
        else:
            if lower != 0:
                yield f" MI BND {name}\n" if lower == -np.inf else f" LO BND {name} {number(lower)}\n"
            yield f" PL BND {name}\n" if upper == np.inf else f" UP BND {name} {number(upper)}\n"


FILTERS = {
    made.__name__: made
    for made in (lp_objective, lp_rows, lp_bounds, lp_binaries, lp_generals, mps_rows, mps_columns, mps_rhs, mps_bounds)
}


def _lp_coefficient(value: float) -> str:
    return f"\n  - {number(-value)} " if value < 0 else f"\n  + {number(value)} "


def _joined(*fields: Texts | str) -> str:
    table = np.empty((max(len(field) for field in fields if not isinstance(field, str)), len(fields)), object)
    for position, field in enumerate(fields):
        table[:, position] = field
    return "".join(table.ravel().tolist())


def _without_empty_rows(matrix: Matrix) -> Matrix:
    """GLPK rejects a row with no terms, so such a row gets the first column, times 0."""
    empty = np.flatnonzero(np.diff(matrix.starts) == 0)
    if not len(empty):
        return matrix
    zeros: Floats = np.zeros(len(empty))
    return Matrix.from_terms(
        np.append(matrix.rows, empty),
        np.append(matrix.columns, np.zeros_like(empty)),
        np.append(matrix.values, zeros),
        (matrix.height, matrix.width),
    )


@lru_cache(maxsize=1)
def _transposed(matrix: Matrix) -> Matrix:
    return matrix.transposed()


def _is_bounded(part: Part) -> Bools:
    """Which columns are anything but continuous and non-negative."""
    model = part._model
    span = part._span
    is_bounded: Bools = (model.lower[span] != 0) | (model.upper[span] != np.inf) | model.integer[span]
    return is_bounded


def _is_binary(part: Part) -> Bools:
    model = part._model
    span = part._span
    is_binary: Bools = model.integer[span] & (model.lower[span] == 0) & (model.upper[span] == 1)
    return is_binary


def _listed(part: Part, is_wanted: Bools) -> Iterator[str]:
    """A line for each of these columns, with its name."""
    columns = part._span.start + np.flatnonzero(is_wanted)
    lines: list[str] = (" " + part._columns.heads[columns] + part._columns.tails[columns] + "\n").tolist()
    return iter(lines)


def _with_bounds(part: Part, is_wanted: Bools) -> Iterator[tuple[str, float, float]]:
    columns = part._span.start + np.flatnonzero(is_wanted)
    names = part._columns.heads[columns] + part._columns.tails[columns]
    return zip(names.tolist(), part._model.lower[columns].tolist(), part._model.upper[columns].tolist(), strict=True)
