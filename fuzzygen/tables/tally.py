"""Keeps count of what becomes of each row of a source, so that a planner can check it against the export."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fuzzygen.support.arrays import Bools, Ints, tidy
from fuzzygen.tables.cells.column import Column


@dataclass(frozen=True)
class Dropped:
    """The rows that were left out for one reason."""

    why: str
    rows: int


@dataclass(frozen=True)
class Total:
    """The sum of a column's numbers as they were typed, before any unit or factor is applied."""

    heading: str
    read: float
    kept: float
    dropped: float


class Tally:
    """The rows below one source's headings. A row is kept as long as some record comes from it."""

    def __init__(self, source: str, body: Sequence[Column]) -> None:
        self.source = source
        self._body = list(body)
        self._rows = body[0].rows
        self._reasons: list[str] = []
        self._reason_of_row = np.full(len(self._rows), -1)
        self._summed: dict[str, list[Column]] = {}

    def drop(self, rows: Ints, leaving: Bools, why: str) -> None:
        """Note that some records leave. `rows` holds the source row of every record that there was."""
        gone = np.isin(self._rows, rows[leaving]) & ~np.isin(self._rows, rows[~leaving])
        if why not in self._reasons:
            self._reasons.append(why)
        self._reason_of_row[gone] = self._reasons.index(why)

    def sum_up(self, heading: str, columns: Sequence[int]) -> None:
        """Ask for one total of these columns. Any that came from another source are passed over."""
        own = [self._body[column] for column in columns if column < len(self._body)]
        if own:
            self._summed[heading] = own

    @property
    def read(self) -> int:
        """How many rows the source has, blank ones aside."""
        return len(self._rows)

    @property
    def kept(self) -> int:
        """How many of the rows are used."""
        return int((self._reason_of_row < 0).sum())

    def dropped(self) -> tuple[Dropped, ...]:
        """Return how many rows were left out for each reason."""
        counts = np.bincount(self._reason_of_row + 1, minlength=len(self._reasons) + 1)[1:].tolist()
        return tuple(Dropped(why, rows) for why, rows in zip(self._reasons, counts, strict=True) if rows)

    def totals(self, *, decimal_commas: bool) -> tuple[Total, ...]:
        """Return the totals that were asked for. A column with no plain number has none."""
        is_kept = self._reason_of_row < 0
        totals = []
        for heading, columns in self._summed.items():
            numbers = np.array([column.numbers(decimal_commas=decimal_commas) for column in columns])
            if np.isnan(numbers).all():
                continue
            by_row = np.nansum(numbers, axis=0)
            sums = tidy([by_row.sum(), by_row[is_kept].sum(), by_row[~is_kept].sum()])
            totals.append(Total(heading, *sums.tolist()))
        return tuple(totals)
