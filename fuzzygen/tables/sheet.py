"""The rows below a table's headings, while it is being decided what each column and each row is."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from fuzzygen.support.arrays import Bools, Ints
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import format_count, format_list
from fuzzygen.tables.cells.column import Column
from fuzzygen.tables.cells.grid import CellRange, Source
from fuzzygen.tables.table import PREVIEW_COLUMNS, PREVIEW_ROWS, Table

_MOST_ROWS_NAMED = 12  # if more are left out, the account gives their number and the first of them


@dataclass
class Sheet:
    """A sheet is the part of a grid below its headings, with the columns still in the order of the file.

    A column is known by its position in `body`. A record is a position within the columns, and changes when rows are
    dropped. A row is a row of the grid, and never changes.

    Attributes:
        table: The table that is being made. It collects notes from the start, and gets its columns last.
        heading_row: The row of the grid on which the headings end.
        headings: The text above each column.
        body: The columns, of which there is at least one. Those that a mapping joins to the sheet come last.
        findings: Where errors and questions go.
        joined: For each joined column, the place of its heading in the other source.
        aliases: For some keys, the column that gives a second name for each label.
    """

    table: Table
    heading_row: int
    headings: list[str]
    body: list[Column]
    findings: Findings
    joined: dict[int, str] = field(default_factory=dict)
    aliases: dict[str, int] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.body[0])

    @property
    def source(self) -> Source:
        """The file or sheet that the rows come from."""
        return self.table.source

    @property
    def rows(self) -> Ints:
        """The row of the grid that each record comes from."""
        return self.body[0].rows

    def follows_gap(self) -> Bools:
        """Return for each record whether the row above it is blank or has been dropped."""
        return np.diff(self.rows, prepend=self.heading_row) > 1

    def is_in_use(self, column: int) -> bool:
        """Return whether a column has a heading or any cell that is not blank."""
        return bool(self.headings[column]) or not self.body[column].blank.all()

    def where_is_heading(self, column: int) -> str:
        """Return the place of a column's heading, for a message."""
        return self.joined.get(column) or self.source.where(self.heading_row, column)

    def where_is_record(self, record: int) -> str:
        """Return the place of a record's row, for a message."""
        return self.source.where(int(self.rows[record]))

    def label_of(self, record: int, keys: Iterable[int]) -> str:
        """Return a record's cells in some columns, as one text."""
        return " ".join(self.body[key].text(record) for key in keys)

    def question_id(self, subject: str) -> str:
        """Return the name under which a mapping keeps the answer to a question about this table."""
        return f"{self.table.spec.name}: {subject}"

    def preview(self, columns: Sequence[int], records: Sequence[int] | None = None) -> list[list[str]]:
        """Return the headings and a few records of some columns, with the first column beside them."""
        if records is None:
            records = range(len(self))
        shown = sorted({0, *columns[:PREVIEW_COLUMNS]})
        rows = [[self.headings[column] for column in shown]]
        for record in records[:PREVIEW_ROWS]:
            rows.append([self.body[column].text(record) for column in shown])
        return rows

    def error(self, kind: str, message: str) -> None:
        """Report a fault in this source."""
        self.findings.errors.add(self.source.name, kind, message)

    def keep(self, records: Bools) -> None:
        """Keep just these records, without accounting for the others."""
        if not records.all():
            self.body = [column.take(records) for column in self.body]

    def leave_out(self, records: Bools, why: str) -> None:
        """Drop some records, and account for them."""
        if not records.any():
            return
        # A join may have made several records of one row, and the row is lost only with the last of them.
        lost_rows = np.setdiff1d(self.rows[records], self.rows[~records])
        if len(lost_rows) > _MOST_ROWS_NAMED:
            first = self.source.line_or_cell(int(lost_rows[0]))
            self.table.left_out.append(f"{why} ({format_count(len(lost_rows), 'row')}, from {first})")
        elif len(lost_rows):
            spots = [self.source.line_or_cell(row) for row in lost_rows.tolist()]
            self.table.left_out.append(f"{why} on {format_list(spots, _MOST_ROWS_NAMED)}")
        self.table.tallies[0].drop(self.rows, records, why)
        self.keep(~records)

    def leave_out_by_choice(self, records: Bools, why: str, keys: dict[str, int]) -> None:
        """Drop records that the user does not want. Their labels are noted, since other tables may name them."""
        for name, column in [*keys.items(), *self.aliases.items()]:
            labels = self.body[column].take(records).labels
            self.table.labels_left_out.setdefault(name, set()).update(labels)
        self.leave_out(records, why)

    def leave_out_column(self, column: int, why: str) -> None:
        """Account for a column that is not used."""
        if column in self.joined:
            self.table.left_out.append(f"{why} of {self.joined[column]}")
            return
        last_row = int(np.max(self.body[column].rows, initial=self.heading_row))
        cells = CellRange(top=self.heading_row, left=column, bottom=last_row + 1, right=column + 1)
        self.table.left_out.append(f"{why} in {self.source.extent(cells)}")
