"""Reads several tables of one kind as if they were one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fuzzygen.support.arrays import segment_starts
from fuzzygen.support.wording import format_list
from fuzzygen.tables.table import Table


@dataclass(frozen=True, eq=False)
class TableStack:
    """A stack is one or more tables, whose records are numbered on from each table to the next."""

    tables: Sequence[Table]

    def __len__(self) -> int:
        return sum(map(len, self.tables))

    @property
    def name(self) -> str:
        """The names of the sources, as a list in words."""
        names = dict.fromkeys(table.source.name for table in self.tables)
        return format_list(list(names))

    def has(self, name: str) -> bool:
        """Return whether any of the tables has a column for a field."""
        return any(name in table.columns for table in self.tables)

    def concatenate(self, of_table: Callable[[Table], NDArray[Any]]) -> NDArray[Any]:
        """Return a value for each record, given a function that returns one for each record of a table."""
        parts = [of_table(table) for table in self.tables]
        return parts[0] if len(parts) == 1 else np.concatenate(parts)

    def locate(self, record: int) -> tuple[Table, int]:
        """Return the table that a record is in, and its number there."""
        starts = segment_starts([len(table) for table in self.tables])
        position = int(np.searchsorted(starts, record, side="right")) - 1
        return self.tables[position], record - int(starts[position])

    def where(self, record: int, name: str | None = None) -> str:
        """Return the source and the line or cell of one field of a record, for a message."""
        table, record_in_table = self.locate(record)
        return table.where(record_in_table, name)

    def line_or_cell(self, record: int) -> str:
        """Return the line or cell of a record, with the name of its source only if there are several."""
        table, record_in_table = self.locate(record)
        if table.source.name == self.name:
            return table.line_or_cell(record_in_table)
        return table.where(record_in_table)
