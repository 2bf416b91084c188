"""How the input was read: what each heading was taken for, and what became of each row."""

from collections.abc import Sequence
from dataclasses import dataclass

from fuzzygen.support.findings import Findings
from fuzzygen.support.questions import Question
from fuzzygen.tables.table import Table
from fuzzygen.tables.tally import Dropped, Total


@dataclass(frozen=True)
class Heading:
    """What one heading was taken for."""

    heading: str
    column: str
    factor: float  # that its numbers were multiplied by, for their unit


@dataclass(frozen=True)
class Reading:
    """How one source of one table was read."""

    table: str
    source: str
    range: str
    rows: int
    read_as: str
    columns: tuple[Heading, ...]
    left_out: tuple[str, ...]


@dataclass(frozen=True)
class SourceRows:
    """The rows of one source. Those read are those kept and those dropped."""

    table: str
    source: str
    read: int
    kept: int
    dropped: tuple[Dropped, ...]
    totals: tuple[Total, ...]


@dataclass(frozen=True)
class Account:
    """Everything that a user needs to check how the input was understood."""

    tables: tuple[Reading, ...] = ()
    passed_over: tuple[str, ...] = ()
    questions: tuple[Question, ...] = ()  # those that are open
    sources: tuple[SourceRows, ...] = ()
    answered: tuple[str, ...] = ()
    places: tuple[str, ...] = ()  # each position that was looked up

    @classmethod
    def of(cls, tables: Sequence[Table], findings: Findings, places: Sequence[str]) -> "Account":
        """Return the account of tables that have been read."""
        sources = []
        for table in tables:
            for tally in table.tallies:
                totals = tally.totals(decimal_commas="decimal commas" in table.notes)
                sources.append(
                    SourceRows(table.spec.name, tally.source, tally.read, tally.kept, tally.dropped(), totals)
                )
        return cls(
            tables=tuple(map(_reading, tables)),
            passed_over=tuple(findings.passed_over),
            questions=tuple(findings.questions.values()),
            sources=tuple(sources),
            answered=tuple(findings.answered.values()),
            places=tuple(places),
        )


def _reading(table: Table) -> Reading:
    columns = tuple(
        Heading(table.headings.get(name, ""), name, table.factors.get(name, 1.0))
        for name in table.columns or table.headings
    )
    notes = [table.source.how, *table.notes, *(f"{cells} left out" for cells in table.left_out)]
    read_as = "; ".join(filter(None, notes))
    return Reading(
        table.spec.name, table.source.name, table.extent, len(table), read_as, columns, tuple(table.left_out)
    )
