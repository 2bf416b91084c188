"""A sparse matrix by rows. SciPy has one, but importing it would cost every command a tenth of its time."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fuzzygen.support.arrays import Bools, Floats, Ints, runs, starts_of, sum_by

_MANY_TERMS = 2_000_000


@dataclass(frozen=True, eq=False)
class Matrix:
    starts: Ints
    columns: Ints
    values: Floats
    width: int

    @classmethod
    def from_terms(cls, rows: Ints, columns: Ints, values: Floats, shape: tuple[int, int]) -> "Matrix":
        """Terms keep their order within a row. No row may name a column twice."""
        order = _order_by(rows, shape[0])
        return cls(starts_of(np.bincount(rows, minlength=shape[0])), columns[order], values[order], shape[1])

    @classmethod
    def from_sums(cls, rows: Ints, columns: Ints, values: Floats, shape: tuple[int, int]) -> "Matrix":
        """Terms that share a row and a column are added up, and zeros are dropped."""
        cells, cell = np.unique(rows * shape[1] + columns, return_inverse=True)
        sums = sum_by(cell, values, len(cells))
        cells, sums = cells[sums != 0], sums[sums != 0]
        return cls.from_terms(cells // shape[1], cells % shape[1], sums, shape)

    @classmethod
    def stacked(cls, parts: list["Matrix"], width: int) -> "Matrix":
        return cls(
            starts_of(np.concatenate([np.zeros(0), *(np.diff(part.starts) for part in parts)])),
            np.concatenate([np.zeros(0, np.int64), *(part.columns for part in parts)]),
            np.concatenate([np.zeros(0), *(part.values for part in parts)]),
            width,
        )

    @property
    def height(self) -> int:
        return len(self.starts) - 1

    @cached_property
    def rows(self) -> Ints:
        """The row of each term."""
        return np.repeat(np.arange(self.height), np.diff(self.starts))

    def dot(self, vector: Floats) -> Floats:
        return sum_by(self.rows, self.values * vector[self.columns], self.height)

    def magnitudes(self, vector: Floats) -> Floats:
        """The size of each row's terms at a point, against which its error is judged."""
        return sum_by(self.rows, np.abs(self.values * vector[self.columns]), self.height)

    def transposed(self) -> "Matrix":
        return Matrix.from_terms(self.columns, self.rows, self.values, (self.width, self.height))

    def times(self, other: "Matrix") -> "Matrix":
        """The product, with each row's terms in the order of their columns."""
        from scipy import sparse

        left = sparse.csr_array((self.values, self.columns, self.starts), (self.height, self.width))
        right = sparse.csr_array((other.values, other.columns, other.starts), (other.height, other.width))
        product = left @ right
        product.sort_indices()
        return Matrix(product.indptr.astype(np.int64), product.indices.astype(np.int64), product.data, other.width)

    def take_rows(self, rows: Ints) -> "Matrix":
        counts = self.starts[rows + 1] - self.starts[rows]
        terms = runs(self.starts[rows], counts)
        return Matrix(starts_of(counts), self.columns[terms], self.values[terms], self.width)

    def keep_columns(self, keep: Bools) -> "Matrix":
        kept = keep[self.columns]
        renumbered = np.cumsum(keep) - 1
        return Matrix(starts_of(kept)[self.starts], renumbered[self.columns[kept]], self.values[kept], int(keep.sum()))

    def with_column(self, column: Floats) -> "Matrix":
        """The matrix with one more column, given densely."""
        rows = np.flatnonzero(column)
        ends = self.starts[rows + 1]
        return Matrix(
            self.starts + starts_of(column != 0),
            np.insert(self.columns, ends, self.width),
            np.insert(self.values, ends, column[rows]),
            self.width + 1,
        )

    def dense(self) -> Floats:
        table = np.zeros((self.height, self.width))
        table[self.rows, self.columns] = self.values
        return table


def _order_by(keys: Ints, count: int) -> Ints:
    """A stable order. For many keys, SciPy's transposition does a counting sort, which is worth the import."""
    if len(keys) < _MANY_TERMS:
        return np.argsort(keys, kind="stable")
    from scipy import sparse

    in_one_row = sparse.csr_array((np.arange(len(keys)), keys, [0, len(keys)]), (1, count))
    order: Ints = in_one_row.tocsc().data
    return order
