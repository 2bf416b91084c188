"""How the input was read: what each heading was taken for, and which cells were left out."""

from collections.abc import Iterable
from dataclasses import dataclass

from fuzzygen.support.findings import Findings
from fuzzygen.support.questions import Question
from fuzzygen.tables.table import Table


@dataclass(frozen=True)
class Heading:
    heading: str
    column: str
    factor: float  # that its numbers were multiplied by, for their unit


@dataclass(frozen=True)
class Reading:
    table: str
    source: str
    range: str
    rows: int
    read_as: str
    columns: tuple[Heading, ...]
    left_out: tuple[str, ...]


@dataclass(frozen=True)
class Account:
    tables: tuple[Reading, ...] = ()
    passed_over: tuple[str, ...] = ()
    questions: tuple[Question, ...] = ()

    @classmethod
    def of(cls, tables: Iterable[Table], findings: Findings) -> "Account":
        return cls(tuple(map(_reading, tables)), tuple(findings.passed_over), tuple(findings.questions.values()))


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
