"""Declares the axis of each kind of label, and turns the labels in a table into positions on it."""

from collections.abc import Collection, Iterable, Sequence

import numpy as np

from fuzzygen.model.linear import Axis
from fuzzygen.network.data.kinds import SITE_KINDS
from fuzzygen.support.arrays import Bools, Ints
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import did_you_mean, fold_label, natural_order, quoted
from fuzzygen.tables.cells.column import Column
from fuzzygen.tables.cells.grid import describe_formula_error
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import check_labels

ALL = -1
"""The position of a wildcard, which stands for every label of the axis."""
BAD = -2
"""The position of a label that is not on the axis."""

# The most characters that a label may take in a name in a model file.
_OPTIONAL_AXIS_WIDTHS = {"product": 16, "technology": 12, "period": 12, "mode": 12}
_PLACE_WIDTH = 24


def spellings(column: str, tables: Sequence[Table]) -> dict[str, str]:
    """Return the folded labels in one column of some tables, each with its spelling in the first table that has it."""
    spelling_of: dict[str, str] = {}
    for table in tables:
        if column in table.columns:
            spelling_of = _spellings_in(table.columns[column]) | spelling_of
    return spelling_of


def _spellings_in(column: Column) -> dict[str, str]:
    spelling_of: dict[str, str] = {}
    for text in column.texts:
        if text not in ("", "*") and not describe_formula_error(text):
            label = fold_label(text)
            spelling_of[label] = min(spelling_of.get(label, text), text, key=_preference)
    return spelling_of


def _preference(spelling: str) -> tuple[bool, str]:
    """Return a sort key for spellings, so that the order of rows does not decide. Mixed case is preferred."""
    return spelling.isupper(), spelling


def declare(name: str, labels: Iterable[str], *, with_blank: bool = False) -> Axis:
    """Return the axis of one kind of label, in natural order.

    The tables may leave out products, technologies and modes. Such an axis starts with the empty label if it has no
    other, or if `with_blank` is true.
    """
    ordered = sorted(labels, key=natural_order)
    if name in _OPTIONAL_AXIS_WIDTHS and (with_blank or not ordered):
        ordered.insert(0, "")
    return Axis(name, tuple(ordered), _OPTIONAL_AXIS_WIDTHS.get(name, _PLACE_WIDTH), optional=name == "mode")


def period_axis(order: Sequence[str]) -> Axis:
    """Return the axis of these periods. With none, there is one that has no name."""
    return Axis("period", tuple(order) or ("",), _OPTIONAL_AXIS_WIDTHS["period"])


def lookup(column: Column, axis: Axis, wildcards: Collection[str] = ()) -> Ints:
    """Return each record's position on the axis: `ALL` for one of the `wildcards`, and `BAD` for an unknown label."""
    position_of = {fold_label(label): position for position, label in enumerate(axis.labels)}
    position_of |= dict.fromkeys(wildcards, ALL)
    of_distinct_cells = np.array([position_of.get(fold_label(text), BAD) for text in column.texts], dtype=np.int64)
    return of_distinct_cells[column.codes]


def read_positions(
    table: Table, column: str, axis: Axis, findings: Findings, *, wildcards: bool, blank_ok: bool
) -> Ints:
    """Return each record's position on the axis, as `lookup` does, and report each faulty label.

    A missing column, or a blank cell where that is allowed, is a wildcard. Where there are no wildcards, it stands for
    the empty label, which is the first.
    """
    if column not in table.columns:
        return np.full(len(table), ALL if wildcards else 0)
    wildcard_texts = ("*", "") if blank_ok else ("*",)
    positions = lookup(table.columns[column], axis, wildcard_texts if wildcards else ())
    if not blank_ok:
        positions[table.columns[column].blank] = BAD
    report_unknown(table, column, positions == BAD, axis.labels, _declared_in(axis), findings, blank_ok=blank_ok)
    return positions


def _declared_in(axis: Axis) -> str:
    """Return the words with which a message says where the labels of an axis are declared."""
    if axis.name == "technology":
        return "its site's table"
    if axis.name == "group":
        return "the group column of any site"
    return f"{axis.name}s" if axis.name in SITE_KINDS else "demand"


def report_unknown(
    table: Table,
    name: str,
    is_unknown: Bools,
    known: Sequence[str],
    declared_in: str,
    findings: Findings,
    *,
    blank_ok: bool = False,
) -> None:
    """Report the blank, broken and unknown labels in the column `name`, and suggest one of those that are `known`."""
    column = table.columns[name]
    noun = "place" if name in ("from", "to") else name

    def describe(record: int) -> str:
        text = column.text(record)
        where = table.where(record, name)
        if text == "*":
            return f"{where}: * cannot stand for a {noun} here, where they are declared. Write a row for each."
        cure = did_you_mean(text, known) or f" No {noun} is named there: name one, or remove this column."
        return f"{where}: {name} {quoted(text)} is not in {declared_in}.{cure}"

    if table.excused_labels and name == "product":
        is_unknown = is_unknown & ~column.where_text(lambda text: fold_label(text) in table.excused_labels)
    is_well_formed = column.per_record(check_labels(table, name, findings, blank_ok=blank_ok))
    records = np.flatnonzero(is_unknown & is_well_formed)
    # Only the first record of each unknown label is described, so that one label does not crowd out the others.
    _, first_of_label = np.unique(column.codes[records], return_index=True)
    first_records = records[np.sort(first_of_label)]
    findings.errors.add_each(table.source.name, f"unknown {name}", first_records, describe)
    findings.errors.count_more(table.source.name, f"unknown {name}", len(records) - len(first_records))
