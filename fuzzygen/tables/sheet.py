"""A table in the course of being laid out."""

from dataclasses import dataclass

import numpy as np

from fuzzygen.support.arrays import Bools
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import listing
from fuzzygen.tables.grid import Box
from fuzzygen.tables.table import Column, Table


@dataclass
class Sheet:
    """The part of a grid below its headings."""

    table: Table
    heading_row: int
    headings: list[str]
    body: list[Column]
    findings: Findings

    def where(self, column: int) -> str:
        return self.table.source.where(self.heading_row, column)

    def error(self, kind: str, message: str) -> None:
        self.findings.errors.add(self.table.source.name, kind, message)

    def warn(self, kind: str, message: str) -> None:
        self.findings.warnings.add(self.table.source.name, kind, message)

    def keep(self, records: Bools) -> None:
        if not records.all():
            self.body = [column.take(records) for column in self.body]

    def leave_out(self, records: Bools, why: str) -> None:
        if records.any():
            spots = [self.table.source.spot(row) for row in self.body[0].rows[records].tolist()]
            self.table.left_out.append(f"{why} on {listing(spots, 12)}")
            self.keep(~records)

    def leave_out_column(self, column: int, why: str) -> None:
        last = int(np.max(self.body[column].rows, initial=self.heading_row))
        self.table.left_out.append(
            f"{why} in {self.table.source.extent(Box(self.heading_row, column, last + 1, column + 1))}"
        )
