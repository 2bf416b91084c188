"""The account of how the input was read: what each heading was taken for, and what became of each row.

The names of these classes' fields are keys of the JSON.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from fuzzygen.support.findings import Findings
from fuzzygen.support.questions import Question
from fuzzygen.tables.table import DECIMAL_COMMAS, Table
from fuzzygen.tables.tally import ColumnTotal, DroppedRows, Tally


@dataclass(frozen=True)
class Heading:
    """A heading as it was typed, with the field that it was taken for."""

    heading: str
    column: str  # the name of the field
    factor: float  # what its numbers were multiplied by, to convert their unit


@dataclass(frozen=True)
class TableReading:
    """A description of how one source of one table was read."""

    table: str
    source: str
    range: str  # such as A2:C40
    rows: int  # the records that came of it
    read_as: str  # the encoding, the layout and so on, in words
    columns: tuple[Heading, ...]
    left_out: tuple[str, ...]


@dataclass(frozen=True)
class SourceRows:
    """A count of one source's rows. Each row that was read is either kept or dropped."""

    table: str
    source: str
    read: int
    kept: int
    dropped: tuple[DroppedRows, ...]
    totals: tuple[ColumnTotal, ...]


@dataclass(frozen=True)
class Account:
    """An account holds everything that a user needs to check how the input was understood."""

    tables: tuple[TableReading, ...] = ()
    passed_over: tuple[str, ...] = ()  # the files, sheets and blocks that were not read, and why
    questions: tuple[Question, ...] = ()  # those that are open
    sources: tuple[SourceRows, ...] = ()
    answered: tuple[str, ...] = ()  # each answer that was used, in words
    places: tuple[str, ...] = ()  # each position that was looked up

    @classmethod
    def of(cls, tables: Sequence[Table], findings: Findings, places: Sequence[str]) -> "Account":
        """Return the account of tables that have been read."""
        return cls(
            tables=tuple(map(_reading_of, tables)),
            passed_over=tuple(findings.unused_parts),
            questions=tuple(findings.questions.values()),
            sources=tuple(_source_rows(table, tally) for table in tables for tally in table.tallies),
            answered=tuple(findings.answered.values()),
            places=tuple(places),
        )


def _source_rows(table: Table, tally: Tally) -> SourceRows:
    return SourceRows(
        table=table.spec.name,
        source=tally.source,
        read=tally.read,
        kept=tally.kept,
        dropped=tally.dropped(),
        totals=tally.totals(decimal_commas=DECIMAL_COMMAS in table.notes),
    )


def _reading_of(table: Table) -> TableReading:
    names = table.columns or table.headings
    columns = tuple(Heading(table.headings.get(name, ""), name, table.factors.get(name, 1.0)) for name in names)
    notes = [table.source.format_note, *table.notes]
    notes += [f"{cells} left out" for cells in table.left_out]
    return TableReading(
        table=table.spec.name,
        source=table.source.name,
        range=table.extent,
        rows=len(table),
        read_as="; ".join(note for note in notes if note),
        columns=columns,
        left_out=tuple(table.left_out),
    )
