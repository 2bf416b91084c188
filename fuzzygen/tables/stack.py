"""Several tables of one kind, read as one. Each record still knows where it came from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fuzzygen.support.arrays import starts_of
from fuzzygen.support.wording import listing
from fuzzygen.tables.table import Table


@dataclass(frozen=True, eq=False)
class Stack:
    tables: Sequence[Table]  # at least one

    def __len__(self) -> int:
        return sum(map(len, self.tables))

    @property
    def name(self) -> str:
        return listing(list(dict.fromkeys(table.source.name for table in self.tables)))

    def has(self, name: str) -> bool:
        return any(name in table.columns for table in self.tables)

    def each(self, of_table: Callable[[Table], NDArray[Any]]) -> NDArray[Any]:
        """A figure for each record, from one for each record of each table."""
        parts = [of_table(table) for table in self.tables]
        return parts[0] if len(parts) == 1 else np.concatenate(parts)

    def locate(self, record: int) -> tuple[Table, int]:
        starts = starts_of([len(table) for table in self.tables])
        position = int(np.searchsorted(starts, record, side="right")) - 1
        return self.tables[position], record - int(starts[position])

    def where(self, record: int, name: str | None = None) -> str:
        table, own = self.locate(record)
        return table.where(own, name)

    def spot(self, record: int) -> str:
        """As `where`, but without the file's name if there is only one."""
        table, own = self.locate(record)
        return table.spot(own) if table.source.name == self.name else table.where(own)
