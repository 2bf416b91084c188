"""A column of cells, each with the place that it came from."""

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fuzzygen.support.arrays import Bools, Floats, Ints
from fuzzygen.support.wording import folded
from fuzzygen.tables.cells.grid import Cell, Source, text_of
from fuzzygen.tables.cells.numbers import Readings, is_figure, readings_of

_SAMPLE = 200  # distinct cells, which are enough to tell what a column holds


@dataclass(frozen=True, eq=False)
class Column:
    """Each distinct cell is held, and so examined, once. Record `r` has `cells[codes[r]]`, at `rows[r], columns[r]`."""

    cells: Sequence[Cell]
    codes: Ints
    rows: Ints
    columns: Ints
    source: Source | None = None  # if the cells come from another source than their table does

    @classmethod
    def of(cls, cells: Iterable[Cell], rows: Ints | int, columns: Ints | int) -> "Column":
        """Return a column with one record for each of the cells."""
        code = defaultdict[Cell, int](itertools.count().__next__)
        codes = np.fromiter(map(code.__getitem__, cells), np.int64)
        return cls(list(code), codes, np.broadcast_to(rows, len(codes)), np.broadcast_to(columns, len(codes)))

    def __len__(self) -> int:
        return len(self.codes)

    def take(self, records: Ints | Bools) -> "Column":
        """Return the column of some records, which may repeat."""
        codes = self.codes[records]
        is_used = np.bincount(codes, minlength=len(self.cells)) > 0
        cells = list(itertools.compress(self.cells, is_used.tolist()))
        new_code = np.cumsum(is_used) - 1
        return Column(cells, new_code[codes], self.rows[records], self.columns[records], self.source)

    def renamed(self, texts: Sequence[Cell]) -> "Column":
        """Return the column with each distinct cell replaced."""
        merged = Column.of(texts, 0, 0)
        return replace(self, cells=merged.cells, codes=merged.codes[self.codes])

    def holding(self, cells: Iterable[Cell]) -> "Column":
        """Return a column in the same place as this one, with another cell for each record."""
        return replace(Column.of(cells, self.rows, self.columns), source=self.source)

    def constant(self, cell: Cell) -> "Column":
        """Return a column in the same place as this one, with one cell for all the records."""
        return self.renamed([cell] * len(self.cells))

    def holding_numbers(self, numbers: Floats) -> "Column":
        """Return a column in the same place as this one, with a number for each record. A nan is a blank."""
        distinct, codes = np.unique(numbers, return_inverse=True)
        return replace(self, cells=[cell_for(number) for number in distinct.tolist()], codes=codes)

    def joined(self, other: "Column", join: Callable[[str, str], str]) -> "Column":
        """Return a column whose texts are made from those of two."""
        width = len(other.cells)
        pairs, codes = np.unique(self.codes * width + other.codes, return_inverse=True)
        texts = [join(self.texts[pair // width], other.texts[pair % width]) for pair in pairs.tolist()]
        return replace(self, cells=texts, codes=codes).renamed(texts)

    @cached_property
    def texts(self) -> list[str]:
        """Each distinct cell as a label."""
        return [cell.strip() if type(cell) is str else text_of(cell) for cell in self.cells]

    @cached_property
    def labels(self) -> set[str]:
        """The folded labels in the column, with no blank."""
        return {folded(text) for text in self.texts if text}

    @cached_property
    def readings(self) -> list[Readings]:
        """Each distinct cell as a number, with a decimal point and with a decimal comma."""
        return [readings_of(cell) for cell in self.cells]

    @cached_property
    def both_readings(self) -> Floats:
        """The readings as an array: distinct cell × number format."""
        flat = itertools.chain.from_iterable(self.readings)
        return np.fromiter(flat, np.float64, 2 * len(self.cells)).reshape(-1, 2)

    def numbers(self, *, decimal_commas: bool = False) -> Floats:
        """Return each record's number or nan, unchecked. The flag settles only what the column itself does not."""
        point, comma = np.where(np.isinf(self.both_readings), np.nan, self.both_readings).T
        shows_point = (np.isnan(comma) & ~np.isnan(point)).any()
        shows_comma = (np.isnan(point) & ~np.isnan(comma)).any()
        prefers_comma = not shows_point and (shows_comma or decimal_commas)
        numbers: Floats = np.where(np.isnan(point) | prefers_comma, comma, point)
        return numbers[self.codes]

    @cached_property
    def is_numeric(self) -> bool:
        """Whether at least half of the distinct cells that are filled hold figures."""
        filled = [cell for cell in self.cells[:_SAMPLE] if text_of(cell)]
        return bool(filled) and 2 * sum(map(is_figure, filled)) >= len(filled)

    def text(self, record: int) -> str:
        """Return one record's cell as a label."""
        return text_of(self.cells[int(self.codes[record])])

    def each(self, of_distinct: Sequence[bool]) -> Bools:
        """Turn a fact about each distinct cell into a fact about each record."""
        return np.array(of_distinct, dtype=bool)[self.codes]

    def where_text(self, holds: Callable[[str], object]) -> Bools:
        """Return for each record whether its text passes a test."""
        return self.each([bool(holds(text)) for text in self.texts])

    @cached_property
    def blank(self) -> Bools:
        """Whether each record's cell is blank."""
        return ~np.fromiter(map(bool, self.texts), bool, len(self.cells))[self.codes]


def cell_for(number: float) -> Cell:
    """Return the cell that stands for a number that was worked out."""
    if number != number:
        return ""
    return "unlimited" if number == np.inf else float(f"{number:.12g}")


def group_numbers(codes: Iterable[Ints], size: int) -> Ints:
    """Number `size` records so that two have the same number when they have the same code in every array."""
    groups = np.zeros(size, np.int64)
    for own in codes:
        groups = _renumbered(groups * (int(own.max(initial=0)) + 1) + own)
    return groups


def _renumbered(numbers: Ints) -> Ints:
    """Return each number's rank among the distinct ones. Counting is far quicker than sorting, where it fits."""
    if numbers.max(initial=0) > 4 * len(numbers):
        return np.unique(numbers, return_inverse=True)[1]
    ranks = np.cumsum(np.bincount(numbers) > 0) - 1
    return np.asarray(ranks[numbers])


def count_distinct(columns: Sequence[Column], records: Bools) -> int:
    """Return how many different combinations of cells some records have in these columns."""
    groups = group_numbers((column.codes[records] for column in columns), int(records.sum()))
    return int(groups.max(initial=-1)) + 1


def label_codes(columns: Sequence[Column]) -> Ints:
    """Return a code for each record of several columns in turn, equal where their labels match."""
    code = defaultdict[str, int](itertools.count().__next__)
    parts = []
    for column in columns:
        own = np.array([code[folded(text)] for text in column.texts], np.int64)
        parts.append(own[column.codes])
    return np.concatenate(parts)
