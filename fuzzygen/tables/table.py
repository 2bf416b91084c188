"""A table's cells by field, each with the place it came from."""

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fuzzygen.support.arrays import Bools, Ints
from fuzzygen.tables.grid import Cell, Source, text_of
from fuzzygen.tables.numbers import Readings, readings_of
from fuzzygen.tables.spec import TableSpec


@dataclass(frozen=True, eq=False)
class Column:
    """Each distinct cell is held, and so examined, once. Record `r` has `cells[codes[r]]`, at `rows[r], columns[r]`."""

    cells: Sequence[Cell]
    codes: Ints
    rows: Ints
    columns: Ints

    @classmethod
    def of(cls, cells: Iterable[Cell], rows: Ints | int, columns: Ints | int) -> "Column":
        code = defaultdict[Cell, int](itertools.count().__next__)
        codes = np.fromiter(map(code.__getitem__, cells), np.int64)
        return cls(list(code), codes, np.broadcast_to(rows, len(codes)), np.broadcast_to(columns, len(codes)))

    def take(self, records: Ints | Bools) -> "Column":
        used, codes = np.unique(self.codes[records], return_inverse=True)
        return Column([self.cells[code] for code in used.tolist()], codes, self.rows[records], self.columns[records])

    def renamed(self, texts: Sequence[Cell]) -> "Column":
        """With each distinct cell replaced."""
        merged = Column.of(texts, 0, 0)
        return Column(merged.cells, merged.codes[self.codes], self.rows, self.columns)

    def joined(self, other: "Column", join: Callable[[str, str], str]) -> "Column":
        pairs, codes = np.unique(self.codes * len(other.cells) + other.codes, return_inverse=True)
        texts = [
            join(self.texts[pair // len(other.cells)], other.texts[pair % len(other.cells)]) for pair in pairs.tolist()
        ]
        return Column(texts, codes, self.rows, self.columns).renamed(texts)

    @cached_property
    def texts(self) -> list[str]:
        return [text_of(cell) for cell in self.cells]

    @cached_property
    def readings(self) -> list[Readings]:
        return [readings_of(cell) for cell in self.cells]

    def text(self, record: int) -> str:
        return self.texts[int(self.codes[record])]

    def each(self, of_distinct: Sequence[bool]) -> Bools:
        """A fact about each distinct cell, as a fact about each record."""
        return np.array(of_distinct, dtype=bool)[self.codes]

    @property
    def blank(self) -> Bools:
        return self.each([not text for text in self.texts])


@dataclass(eq=False)
class Table:
    spec: TableSpec
    source: Source
    columns: dict[str, Column]
    notes: list[str] = field(default_factory=list)  # how it was read
    whole: "Table | None" = None  # if these are some rows of another
    extent: str = ""  # its cells, as a spreadsheet writes that
    title: str = ""  # the text above its headings
    headings: dict[str, str] = field(default_factory=dict)  # of each field, as typed
    aliases: dict[str, Column] = field(default_factory=dict)  # second names for a key's labels, such as codes
    named: set[str] = field(default_factory=set)  # the keys whose labels are codes, and whose aliases are names
    factors: dict[str, float] = field(default_factory=dict)  # from a column's unit to ours
    is_mapped: bool = False  # so that its units are the mapping's business
    left_out: list[str] = field(default_factory=list)  # which cells, and why

    @property
    def is_advanced(self) -> bool:
        return (self.whole or self).spec.advanced

    def __len__(self) -> int:
        return next((len(column.codes) for column in self.columns.values()), 0)

    def __bool__(self) -> bool:
        return True

    def keep(self, records: Bools) -> None:
        if not records.all():
            self.columns = {name: column.take(records) for name, column in self.columns.items()}
            self.aliases = {name: column.take(records) for name, column in self.aliases.items()}

    def spot(self, record: int, name: str | None = None) -> str:
        """The place of one field of a record, or by default of its last."""
        column = self.columns.get(name or "") or list(self.columns.values())[-1]
        return self.source.spot(int(column.rows[record]), int(column.columns[record]))

    def where(self, record: int, name: str | None = None) -> str:
        return f"{self.source.name}, {self.spot(record, name)}"
