"""A column of cells, each with the place that it came from."""

import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fuzzygen.support.arrays import Bools, Floats, Ints
from fuzzygen.support.wording import fold_label
from fuzzygen.tables.cells.grid import UNLIMITED, Cell, Source, text_of
from fuzzygen.tables.cells.numbers import Readings, is_figure, readings_of

_SAMPLE_CELLS = 200  # distinct cells, which are enough to tell what a column holds
_MOST_BINS_PER_NUMBER = 4  # beyond this, counting would take too much memory


@dataclass(frozen=True, eq=False)
class Column:
    """A column holds each distinct cell once, and for each record the code of its cell.

    A million order lines have few different customers, so text is examined once for each distinct cell, and the
    result is spread over the records by indexing with `codes`.

    Attributes:
        cells: The distinct cells.
        codes: For each record, the position of its cell in `cells`.
        rows: For each record, the row of the grid that its cell is in.
        columns: For each record, the column of the grid. These differ if the records come from a matrix.
        source: Where the cells come from, if that is not where their table comes from.
    """

    cells: Sequence[Cell]
    codes: Ints
    rows: Ints
    columns: Ints
    source: Source | None = None

    @classmethod
    def of(cls, cells: Iterable[Cell], rows: Ints | int, columns: Ints | int) -> "Column":
        """Return a column with one record for each of the cells."""
        # A new cell gets the next code, and no Python code runs for each record.
        code_of = defaultdict[Cell, int](itertools.count().__next__)
        codes = np.fromiter(map(code_of.__getitem__, cells), np.int64)
        return cls(list(code_of), codes, np.broadcast_to(rows, len(codes)), np.broadcast_to(columns, len(codes)))

    def __len__(self) -> int:
        return len(self.codes)

    def take(self, records: Ints | Bools) -> "Column":
        """Return the column of some records, which may repeat. It holds only the cells that they use."""
        codes = self.codes[records]
        is_used = np.bincount(codes, minlength=len(self.cells)) > 0
        cells = list(itertools.compress(self.cells, is_used.tolist()))
        new_code = np.cumsum(is_used) - 1
        return Column(cells, new_code[codes], self.rows[records], self.columns[records], self.source)

    def renamed(self, texts: Sequence[Cell]) -> "Column":
        """Return the column with each distinct cell replaced. Cells that become equal are merged."""
        merged = Column.of(texts, rows=0, columns=0)
        return replace(self, cells=merged.cells, codes=merged.codes[self.codes])

    def with_cells(self, cells: Iterable[Cell]) -> "Column":
        """Return a column in the same place as this one, with another cell for each record."""
        return replace(Column.of(cells, self.rows, self.columns), source=self.source)

    def constant(self, cell: Cell) -> "Column":
        """Return a column in the same place as this one, with one cell for all the records."""
        return self.renamed([cell] * len(self.cells))

    def with_numbers(self, numbers: Floats) -> "Column":
        """Return a column in the same place as this one, with a number for each record. A nan is a blank."""
        distinct, codes = np.unique(numbers, return_inverse=True)
        return replace(self, cells=[cell_for_number(number) for number in distinct.tolist()], codes=codes)

    def joined(self, other: "Column", join: Callable[[str, str], str]) -> "Column":
        """Return a column in which each record's text is made from its texts in this column and another."""
        width = len(other.cells)
        pairs, codes = np.unique(self.codes * width + other.codes, return_inverse=True)
        texts = [join(self.texts[pair // width], other.texts[pair % width]) for pair in pairs.tolist()]
        return replace(self, cells=texts, codes=codes).renamed(texts)

    @cached_property
    def texts(self) -> list[str]:
        """Each distinct cell as a label."""
        # Most cells are strings, and sparing them a call is much quicker.
        return [cell.strip() if type(cell) is str else text_of(cell) for cell in self.cells]

    @cached_property
    def labels(self) -> set[str]:
        """The folded labels in the column, with no blank."""
        return {fold_label(text) for text in self.texts if text}

    @cached_property
    def readings(self) -> list[Readings]:
        """Each distinct cell as a number, with a decimal point and with a decimal comma."""
        return [readings_of(cell) for cell in self.cells]

    @cached_property
    def both_readings(self) -> Floats:
        """The readings as an array of distinct cell × decimal mark."""
        flat = itertools.chain.from_iterable(self.readings)
        return np.fromiter(flat, np.float64, 2 * len(self.cells)).reshape(-1, 2)

    def finite_readings(self) -> tuple[Floats, Floats]:
        """Return the distinct cells as read with a point, and as read with a comma. An overflow is nan."""
        point, comma = np.where(np.isinf(self.both_readings), np.nan, self.both_readings).T
        return point, comma

    def numbers(self, *, decimal_commas: bool = False) -> Floats:
        """Return each record's number or nan, unchecked. The flag counts only if no cell shows the decimal mark."""
        point, comma = self.finite_readings()
        shows_point = (np.isnan(comma) & ~np.isnan(point)).any()
        shows_comma = (np.isnan(point) & ~np.isnan(comma)).any()
        prefers_comma = not shows_point and (shows_comma or decimal_commas)
        numbers: Floats = np.where(np.isnan(point) | prefers_comma, comma, point)
        return numbers[self.codes]

    @cached_property
    def is_numeric(self) -> bool:
        """Whether at least half of the distinct cells that are filled hold figures, judging by a sample."""
        filled = [cell for cell in self.cells[:_SAMPLE_CELLS] if text_of(cell)]
        return bool(filled) and 2 * sum(map(is_figure, filled)) >= len(filled)

    def text(self, record: int) -> str:
        """Return one record's cell as a label."""
        return text_of(self.cells[int(self.codes[record])])

    def per_record(self, of_distinct: Sequence[bool]) -> Bools:
        """Turn a fact about each distinct cell into a fact about each record."""
        return np.array(of_distinct, dtype=bool)[self.codes]

    def where_text(self, holds: Callable[[str], object]) -> Bools:
        """Return for each record whether its text passes a test."""
        return self.per_record([bool(holds(text)) for text in self.texts])

    @cached_property
    def blank(self) -> Bools:
        """Whether each record's cell is blank."""
        is_filled = np.fromiter(map(bool, self.texts), bool, len(self.cells))
        return ~is_filled[self.codes]


def cell_for_number(number: float) -> Cell:
    """Return the cell for a number that was calculated, rounded so that 0.1 + 0.2 gives 0.3. A nan is a blank."""
    if math.isnan(number):
        return ""
    if number == math.inf:
        return UNLIMITED
    return float(f"{number:.12g}")


def last_marked(is_marked: Bools) -> Ints:
    """Return for each record the nearest marked one at or above it, or 0 if there is none."""
    return np.maximum.accumulate(np.where(is_marked, np.arange(len(is_marked)), 0))


def group_numbers(codes: Iterable[Ints], size: int) -> Ints:
    """Give each of `size` records a number from 0, which two share if they have the same code in every array."""
    groups = np.zeros(size, np.int64)
    for column_codes in codes:
        base = int(column_codes.max(initial=0)) + 1
        groups = _ranks(groups * base + column_codes)
    return groups


def _ranks(numbers: Ints) -> Ints:
    """Return each number's rank among the distinct ones. Counting is far quicker than sorting, where it fits."""
    if numbers.max(initial=0) > _MOST_BINS_PER_NUMBER * len(numbers):
        return np.unique(numbers, return_inverse=True)[1]
    ranks = np.cumsum(np.bincount(numbers) > 0) - 1
    return np.asarray(ranks[numbers])


def count_distinct(columns: Sequence[Column], records: Bools) -> int:
    """Return how many different combinations of cells some records have in these columns."""
    groups = group_numbers((column.codes[records] for column in columns), int(records.sum()))
    return int(groups.max(initial=-1)) + 1


def label_codes(columns: Sequence[Column]) -> Ints:
    """Return a code for each record of several columns in turn. Two codes are equal if the folded labels are."""
    code_of = defaultdict[str, int](itertools.count().__next__)
    parts = []
    for column in columns:
        shared_codes = np.array([code_of[fold_label(text)] for text in column.texts], np.int64)
        parts.append(shared_codes[column.codes])
    return np.concatenate(parts)
