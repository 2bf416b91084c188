"""Reads columns whose labels may be of several kinds, such as `from` in the table of lanes between any places.

Each function returns an array for each kind. It holds each record's position among the labels of that kind, `ALL` for
a wildcard, or `BAD` if the record is not about that kind.
"""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from fuzzygen.network.data.kinds import NODE_KINDS
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.input.labels.axes import ALL, BAD, lookup, report_unknown
from fuzzygen.network.input.reading.reader import ColumnReader
from fuzzygen.support.arrays import Bools, Ints
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import format_list, quoted
from fuzzygen.tables.table import Table


def read_places(
    reader: ColumnReader, table: Table, column: str, kinds: Sequence[str], type_column: str
) -> dict[str, Ints]:
    """Return the positions of a column of places. `type_column` may say which of the `kinds` each place is."""
    positions = _look_up_places(reader, table, column, kinds)
    is_known = _fits_some_kind(positions)
    if type_column in table.columns:
        stated_kind = reader.numbers(table, type_column)
        for kind, of_kind in positions.items():
            of_kind[~np.isnan(stated_kind) & (stated_kind != list(NODE_KINDS).index(kind))] = BAD
    _report_ambiguous(table, column, type_column, positions, reader.findings)
    _report_mistyped(table, column, type_column, is_known & ~_fits_some_kind(positions), reader.findings)
    return positions


def read_technologies(table: Table, echelons: Iterable[Facilities], findings: Findings) -> dict[str, Ints]:
    """Return the positions of a table's technologies for some kinds of site. A blank is a wildcard."""
    axes = {sites.kind: sites.technologies for sites in echelons}
    if "technology" not in table.columns:
        return {kind: np.full(len(table), ALL) for kind in axes}
    positions = {kind: lookup(table.columns["technology"], axis, ("*", "")) for kind, axis in axes.items()}
    labels = [label for axis in axes.values() for label in axis.labels]
    is_unknown = ~_fits_some_kind(positions)
    report_unknown(table, "technology", is_unknown, labels, "its site's table", findings, blank_ok=True)
    return positions


def _look_up_places(reader: ColumnReader, table: Table, column: str, kinds: Sequence[str]) -> dict[str, Ints]:
    if column not in table.columns:
        return {kind: np.full(len(table), ALL) for kind in kinds}
    positions = {kind: lookup(table.columns[column], reader.axes[kind], ("*",)) for kind in kinds}
    labels = [label for kind in kinds for label in reader.axes[kind].labels]
    kinds_in_use = [kind for kind in kinds if len(reader.axes[kind])] or kinds[-1:]
    declared_in = format_list([f"{kind}s" for kind in kinds_in_use], last="or")
    report_unknown(table, column, ~_fits_some_kind(positions), labels, declared_in, reader.findings)
    return positions


def _fits_some_kind(positions: Mapping[str, Ints]) -> Bools:
    return np.asarray(np.any([of_kind != BAD for of_kind in positions.values()], axis=0))


def _report_ambiguous(
    table: Table, column: str, type_column: str, positions: Mapping[str, Ints], findings: Findings
) -> None:
    """Report the records whose label names places of more than one kind."""

    def describe(record: int) -> str:
        kinds = format_list([f"a {kind}" for kind, of_kind in positions.items() if of_kind[record] >= 0])
        label = quoted(table.columns[column].text(record))
        return f"{table.where(record, column)}: {label} is {kinds}. Say which in a column {type_column}."

    n_kinds = np.sum([of_kind >= 0 for of_kind in positions.values()], axis=0)
    findings.errors.add_each(table.source.name, f"ambiguous {column}", np.flatnonzero(n_kinds > 1), describe)


def _report_mistyped(table: Table, column: str, type_column: str, is_mistyped: Bools, findings: Findings) -> None:
    """Report the records whose place exists, but is not of the stated kind."""

    def describe(record: int) -> str:
        label = quoted(table.columns[column].text(record) if column in table.columns else "*")
        stated_kind = quoted(table.columns[type_column].text(record))
        return f"{table.where(record, type_column)}: {column} {label} cannot be a {stated_kind}. Correct {type_column}."

    findings.errors.add_each(table.source.name, type_column, np.flatnonzero(is_mistyped), describe)
