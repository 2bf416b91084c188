"""Keeps count of what becomes of each row of a source, so that a planner can check it against the export."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fuzzygen.support.arrays import Bools, Ints, round_to_12_digits
from fuzzygen.tables.cells.column import Column

_KEPT = -1  # stands in place of the index of a reason


@dataclass(frozen=True)
class DroppedRows:
    """A count of the rows that were left out for one reason."""

    why: str
    rows: int


@dataclass(frozen=True)
class ColumnTotal:
    """The sums of a column's numbers as they were typed, before any unit or factor is applied."""

    heading: str
    read: float
    kept: float
    dropped: float


class Tally:
    """A tally follows the rows below one source's headings. A row is kept as long as some record comes from it."""

    def __init__(self, source: str, body: Sequence[Column]) -> None:
        self.source = source
        self._body = list(body)
        self._rows = body[0].rows
        self._reasons: list[str] = []
        self._reason_of_row = np.full(len(self._rows), _KEPT)
        self._columns_to_sum: dict[str, list[Column]] = {}

    def drop(self, rows: Ints, leaving: Bools, why: str) -> None:
        """Note that some records leave. `rows` holds the source row of every record, be it leaving or not."""
        is_lost = np.isin(self._rows, rows[leaving]) & ~np.isin(self._rows, rows[~leaving])
        if why not in self._reasons:
            self._reasons.append(why)
        self._reason_of_row[is_lost] = self._reasons.index(why)

    def sum_up(self, heading: str, columns: Sequence[int]) -> None:
        """Ask for one total of these columns. Any that were joined from another source are passed over."""
        unjoined = [self._body[column] for column in columns if column < len(self._body)]
        if unjoined:
            self._columns_to_sum[heading] = unjoined

    @property
    def read(self) -> int:
        """The number of rows in the source, other than blank ones."""
        return len(self._rows)

    @property
    def kept(self) -> int:
        """The number of rows that are used."""
        return int((self._reason_of_row == _KEPT).sum())

    def dropped(self) -> tuple[DroppedRows, ...]:
        """Return how many rows were left out for each reason."""
        reasons = self._reason_of_row[self._reason_of_row != _KEPT]
        counts = np.bincount(reasons, minlength=len(self._reasons)).tolist()
        return tuple(DroppedRows(why, rows) for why, rows in zip(self._reasons, counts, strict=True) if rows)

    def totals(self, *, decimal_commas: bool) -> tuple[ColumnTotal, ...]:
        """Return the totals that were asked for. A column with no plain number has none."""
        is_kept = self._reason_of_row == _KEPT
        totals = []
        for heading, columns in self._columns_to_sum.items():
            numbers = np.array([column.numbers(decimal_commas=decimal_commas) for column in columns])
            if np.isnan(numbers).all():
                continue
            by_row = np.nansum(numbers, axis=0)
            read, kept, dropped = round_to_12_digits(
                [by_row.sum(), by_row[is_kept].sum(), by_row[~is_kept].sum()]
            ).tolist()
            totals.append(ColumnTotal(heading, read, kept, dropped))
        return tuple(totals)
