"""A sparse matrix stored by rows. SciPy has one, but importing it would cost every command a tenth of its time."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fuzzygen.support.arrays import Bools, Floats, Ints, concatenated_ranges, max_by, segment_starts, sum_by

_MANY_TERMS = 2_000_000  # from here, SciPy's faster sort repays the time that it takes to import


@dataclass(frozen=True, eq=False)
class Matrix:
    """A sparse matrix in compressed sparse row (CSR) form. Its stored entries are called *terms*.

    The terms of a row are in no particular order, and no two of them have the same column.

    Attributes:
        starts: The terms of row `i` are those from `starts[i]` up to `starts[i + 1]`.
        columns: The column of each term.
        values: The coefficient of each term.
        width: The number of columns.
    """

    starts: Ints
    columns: Ints
    values: Floats
    width: int

    @classmethod
    def from_terms(cls, rows: Ints, columns: Ints, values: Floats, shape: tuple[int, int]) -> "Matrix":
        """Return the matrix with these terms, which keep their order within a row. No two may be in the same place."""
        height, width = shape
        order = _stable_order(rows, height)
        starts = segment_starts(np.bincount(rows, minlength=height))
        return cls(starts, columns[order], values[order], width)

    @classmethod
    def from_sums(cls, rows: Ints, columns: Ints, values: Floats, shape: tuple[int, int]) -> "Matrix":
        """Return the matrix in which terms in the same place are added up. A sum of zero is left out."""
        width = shape[1]
        places, place_of_term = np.unique(rows * width + columns, return_inverse=True)
        sums = sum_by(place_of_term, values, len(places))
        places = places[sums != 0]
        sums = sums[sums != 0]
        return cls.from_terms(places // width, places % width, sums, shape)

    @classmethod
    def stacked(cls, parts: list["Matrix"], width: int) -> "Matrix":
        """Return the matrix with the rows of all the parts, one part below another. There may be no parts."""
        row_lengths = np.concatenate([np.zeros(0), *(np.diff(part.starts) for part in parts)])
        columns = np.concatenate([np.zeros(0, np.int64), *(part.columns for part in parts)])
        values = np.concatenate([np.zeros(0), *(part.values for part in parts)])
        return cls(segment_starts(row_lengths), columns, values, width)

    @property
    def height(self) -> int:
        """The number of rows."""
        return len(self.starts) - 1

    @cached_property
    def rows(self) -> Ints:
        """The row of each term."""
        return np.repeat(np.arange(self.height), np.diff(self.starts))

    def sum_by_row(self, per_term: Floats | Bools) -> Floats:
        """Return each row's sum of an array that has an entry for each term."""
        return sum_by(self.rows, per_term, self.height)

    def max_by_row(self, per_term: Floats) -> Floats:
        """Return each row's maximum of a non-negative array that has an entry for each term. An empty row has 0."""
        return max_by(self.rows, per_term, self.height)

    def any_by_row(self, is_marked: Bools) -> Bools:
        """Return which rows have at least one of the marked terms."""
        return self.sum_by_row(is_marked) > 0

    def dot(self, vector: Floats) -> Floats:
        """Return the product of the matrix and a vector."""
        return self.sum_by_row(self.values * vector[self.columns])

    def magnitudes(self, vector: Floats) -> Floats:
        """Return the sum of |a_ij · x_j| in each row, which is the size against which the row's error is judged."""
        return self.sum_by_row(np.abs(self.values * vector[self.columns]))

    def transposed(self) -> "Matrix":
        """Return the transpose, which is also this matrix stored by columns."""
        return Matrix.from_terms(self.columns, self.rows, self.values, (self.width, self.height))

    def times(self, other: "Matrix") -> "Matrix":
        """Return the product of two matrices, with each row's terms in the order of their columns."""
        from scipy import sparse

        left = sparse.csr_array((self.values, self.columns, self.starts), (self.height, self.width))
        right = sparse.csr_array((other.values, other.columns, other.starts), (other.height, other.width))
        product = left @ right
        product.sort_indices()
        return Matrix(product.indptr.astype(np.int64), product.indices.astype(np.int64), product.data, other.width)

    def take_rows(self, rows: Ints) -> "Matrix":
        """Return the matrix of these rows, in the order given. A row may be taken more than once."""
        row_lengths = self.starts[rows + 1] - self.starts[rows]
        terms = concatenated_ranges(self.starts[rows], row_lengths)
        return Matrix(segment_starts(row_lengths), self.columns[terms], self.values[terms], self.width)

    def keep_columns(self, keep: Bools) -> "Matrix":
        """Return the matrix with only the marked columns, which are numbered afresh."""
        is_term_kept = keep[self.columns]
        new_column = np.cumsum(keep) - 1
        starts = segment_starts(is_term_kept)[self.starts]
        return Matrix(starts, new_column[self.columns[is_term_kept]], self.values[is_term_kept], int(keep.sum()))

    def with_column(self, column: Floats) -> "Matrix":
        """Return the matrix with one more column at its end, which is given as a dense vector."""
        rows = np.flatnonzero(column)
        row_ends = self.starts[rows + 1]
        return Matrix(
            starts=self.starts + segment_starts(column != 0),
            columns=np.insert(self.columns, row_ends, self.width),
            values=np.insert(self.values, row_ends, column[rows]),
            width=self.width + 1,
        )

    def dense(self) -> Floats:
        """Return the matrix as a two-dimensional array."""
        array = np.zeros((self.height, self.width))
        array[self.rows, self.columns] = self.values
        return array


def _stable_order(keys: Ints, key_count: int) -> Ints:
    """Return the order that sorts keys from 0 to below `key_count`, and keeps equal keys as they stand."""
    if len(keys) < _MANY_TERMS:
        return np.argsort(keys, kind="stable")
    from scipy import sparse

    # To store a matrix by columns, SciPy does a counting sort. So each position becomes a term in its key's column.
    in_one_row = sparse.csr_array((np.arange(len(keys)), keys, [0, len(keys)]), (1, key_count))
    order: Ints = in_one_row.tocsc().data
    return order
