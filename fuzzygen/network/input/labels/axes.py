"""Declares each kind of label, and turns the labels in a table into positions."""

from collections.abc import Collection, Iterable, Sequence

import numpy as np

from fuzzygen.model.linear import Axis
from fuzzygen.network.data.kinds import SITE_KINDS
from fuzzygen.support.arrays import Bools, Ints
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import did_you_mean, folded, natural_order, quoted
from fuzzygen.tables.cells.column import Column
from fuzzygen.tables.cells.grid import fault_in
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import check_labels

ALL, BAD = -1, -2
_WIDTHS = {"product": 16, "technology": 12, "period": 12, "mode": 12}  # a site has 24
_HOMES = {"technology": "its site's table", "group": "the group column of any site"}


def spellings(name: str, tables: Sequence[Table | None]) -> dict[str, str]:
    """The labels that the tables declare, folded, each with the spelling to show. The first table's spelling wins."""
    shown: dict[str, str] = {}
    for table in tables:
        if table and name in table.columns:
            own: dict[str, str] = {}
            for text in table.columns[name].texts:
                if text not in ("", "*") and not fault_in(text):
                    # Of two spellings in one table, row order must not decide; mixed case is the likelier to be meant.
                    own[folded(text)] = min(own.get(folded(text), text), text, key=_plainness)
            shown = own | shown
    return shown


def _plainness(text: str) -> tuple[bool, str]:
    return text.isupper(), text


def declare(name: str, shown: Iterable[str], *, blank: bool = False) -> Axis:
    """The axis of a kind of label. A kind that the tables may leave out then has one label, the empty one."""
    labels = sorted(shown, key=natural_order)
    if name in _WIDTHS and (blank or not labels):
        labels.insert(0, "")
    return Axis(name, tuple(labels), _WIDTHS.get(name, 24), optional=name == "mode")


def period_axis(order: Sequence[str]) -> Axis:
    """Return the axis of these periods. With none, there is one that has no name."""
    return Axis("period", tuple(order) or ("",), _WIDTHS["period"])


def lookup(column: Column, axis: Axis, wild: Collection[str] = ()) -> Ints:
    """Each record's position on the axis: ALL for one of the `wild` texts, BAD for a label that is not there."""
    known = {folded(label): position for position, label in enumerate(axis.labels)} | dict.fromkeys(wild, ALL)
    return np.array([known.get(folded(text), BAD) for text in column.texts], dtype=np.int64)[column.codes]


def positions(table: Table, name: str, axis: Axis, findings: Findings, *, wild: bool, blank: bool = False) -> Ints:
    """As `lookup`, but each fault is reported. A column left out, or a cell that may be `blank`, is like `*`."""
    if name not in table.columns:
        return np.full(len(table), ALL if wild else 0)
    found = lookup(table.columns[name], axis, {"*", "" if blank else "*"} if wild else ())
    if not blank:
        found[table.columns[name].blank] = BAD
    home = _HOMES.get(axis.name, f"{axis.name}s" if axis.name in SITE_KINDS else "demand")
    report_unknown(table, name, found == BAD, axis.labels, home, findings, blank=blank)
    return found


def report_unknown(
    table: Table, name: str, unknown: Bools, known: Sequence[str], home: str, findings: Findings, *, blank: bool = False
) -> None:
    column, noun = table.columns[name], "place" if name in ("from", "to") else name

    def describe(record: int) -> str:
        text, where = column.text(record), table.where(record, name)
        if text == "*":
            return f"{where}: * cannot stand for a {noun} here, where they are declared. Write a row for each."
        cure = did_you_mean(text, known) or f" No {noun} is named there: name one, or remove this column."
        return f"{where}: {name} {quoted(text)} is not in {home}.{cure}"

    if table.excused and name == "product":
        unknown = unknown & ~column.where_text(lambda text: folded(text) in table.excused)
    records = np.flatnonzero(unknown & column.each(check_labels(table, name, findings, blank_ok=blank)))
    # Each unknown label is named before any is named twice.
    first = np.zeros(len(records), bool)
    first[np.unique(column.codes[records], return_index=True)[1]] = True
    findings.errors.add_each(table.source.name, f"unknown {name}", records[first], describe)
    findings.errors.count_more(table.source.name, f"unknown {name}", int((~first).sum()))
