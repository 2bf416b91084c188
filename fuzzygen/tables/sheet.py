"""A table in the course of being laid out."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from fuzzygen.support.arrays import Bools
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import count, listing
from fuzzygen.tables.cells.column import Column
from fuzzygen.tables.cells.grid import Box, Source
from fuzzygen.tables.table import Table

_PREVIEW_ROWS = 4
_ROWS_NAMED = 12


@dataclass
class Sheet:
    """The part of a grid below its headings. Columns that a mapping joins to it stand after its own."""

    table: Table
    heading_row: int
    headings: list[str]
    body: list[Column]
    findings: Findings
    joined: dict[int, str] = field(default_factory=dict)  # where the heading of each joined column is
    aliases: dict[str, int] = field(default_factory=dict)  # the columns of second names for a key's labels

    def __len__(self) -> int:
        return len(self.body[0])

    @property
    def source(self) -> Source:
        """The file or sheet that the rows come from."""
        return self.table.source

    def where(self, column: int) -> str:
        """Return the place of a column's heading."""
        return self.joined.get(column) or self.source.where(self.heading_row, column)

    def where_is(self, record: int) -> str:
        """Return the place of a record's row."""
        return self.source.where(int(self.body[0].rows[record]))

    def label_of(self, record: int, keys: Iterable[int]) -> str:
        """Return a record's cells in some columns, as one text."""
        return " ".join(self.body[key].text(record) for key in keys)

    def about(self, subject: str) -> str:
        """Return the name of a question about this table."""
        return f"{self.table.spec.name}: {subject}"

    def preview(self, columns: Sequence[int], records: Sequence[int] | None = None) -> list[list[str]]:
        """Return the headings and a few rows of some columns, with the first column beside them."""
        shown = sorted({0, *columns[:6]})
        rows = [[self.headings[column] for column in shown]]
        for record in (range(len(self)) if records is None else records)[:_PREVIEW_ROWS]:
            rows.append([self.body[column].text(record) for column in shown])
        return rows

    def error(self, kind: str, message: str) -> None:
        """Report a fault in this source."""
        self.findings.errors.add(self.source.name, kind, message)

    def keep(self, records: Bools) -> None:
        """Keep just these records."""
        if not records.all():
            self.body = [column.take(records) for column in self.body]

    def leave_out(self, records: Bools, why: str) -> None:
        """Drop some records, and account for them."""
        if not records.any():
            return
        rows = self.body[0].rows
        gone = np.setdiff1d(rows[records], rows[~records])
        if len(gone) > _ROWS_NAMED:
            self.table.left_out.append(f"{why} ({count(len(gone), 'row')}, from {self.source.spot(int(gone[0]))})")
        elif len(gone):
            spots = [self.source.spot(row) for row in gone.tolist()]
            self.table.left_out.append(f"{why} on {listing(spots, _ROWS_NAMED)}")
        self.table.tallies[0].drop(rows, records, why)
        self.keep(~records)

    def leave_out_by_choice(self, records: Bools, why: str, keys: dict[str, int]) -> None:
        """Drop records that the user does not want. Their labels are noted, since other tables may name them."""
        for name, column in *keys.items(), *self.aliases.items():
            self.table.labels_left_out.setdefault(name, set()).update(self.body[column].take(records).labels)
        self.leave_out(records, why)

    def leave_out_column(self, column: int, why: str) -> None:
        """Account for a column that is not used."""
        if column in self.joined:
            self.table.left_out.append(f"{why} of {self.joined[column]}")
            return
        last = int(np.max(self.body[column].rows, initial=self.heading_row))
        self.table.left_out.append(
            f"{why} in {self.source.extent(Box(self.heading_row, column, last + 1, column + 1))}"
        )
