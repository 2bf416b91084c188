"""Applies an entry's `keep` and `drop`, and asks about values in them that match nothing."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fuzzygen.network.input.mapping.document import Entry, Scalar
from fuzzygen.network.input.mapping.steps.naming import column_called, columns_called
from fuzzygen.support.arrays import Bools
from fuzzygen.support.findings import Findings
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import closest_label, fold_label, format_list, quoted
from fuzzygen.tables.cells.column import Column
from fuzzygen.tables.cells.grid import cell_of, text_of
from fuzzygen.tables.layout import data_rows
from fuzzygen.tables.layout.field_columns import ColumnAssignment
from fuzzygen.tables.layout.totals import is_total
from fuzzygen.tables.sheet import Sheet
from fuzzygen.tables.table import Table
from fuzzygen.tables.vocabulary import mentions

_MOST_COMPARED = 2000  # distinct values of a column


@dataclass(frozen=True)
class _RowFilter:
    """A row filter keeps, or else drops, the rows that have one of some values in one column."""

    name: str  # of a heading or a field
    values: list[Scalar]
    keeps: bool

    @property
    def texts(self) -> list[str]:
        """The values, as a cell would show them."""
        return [text_of(cell_of(value)) for value in self.values]


class Filters:
    """An entry's filters are applied to each of its files, and remember the values that they met in all of them."""

    def __init__(self, entry: Entry) -> None:
        self._entry = entry
        self._filters = [_RowFilter(name, values, keeps=True) for name, values in entry.keep.items()]
        self._filters += [_RowFilter(name, values, keeps=False) for name, values in entry.drop.items()]
        self._applied: list[_RowFilter] = []
        self._seen: dict[str, set[str]] = {}

    def _refused(self, row_filter: _RowFilter, column: Column) -> Bools:
        """Return whether the filter drops each record of a column, and remember the column's values."""
        self._seen.setdefault(row_filter.name, set()).update(column.texts)
        wanted = set(map(fold_label, row_filter.texts))
        return column.where_text(lambda text: (fold_label(text) in wanted) != row_filter.keeps)

    def _filters_on_columns(self, sheet: Sheet, assignment: ColumnAssignment) -> Iterator[tuple[_RowFilter, int]]:
        """Yield each filter that tests a column of the sheet, with that column."""
        for row_filter in self._filters:
            is_later_field = self._entry.spec.has(row_filter.name) and not columns_called(sheet, row_filter.name)
            if row_filter.name in assignment.fields:
                yield row_filter, assignment.fields[row_filter.name]
            elif row_filter.name != self._entry.across and not is_later_field:
                yield row_filter, column_called(self._entry, sheet, row_filter.name)

    def apply_to_rows(self, sheet: Sheet, assignment: ColumnAssignment) -> set[int]:
        """Drop the rows that the filters refuse, and return the columns that were tested."""
        tests = list(self._filters_on_columns(sheet, assignment))
        # A filter that names the blank takes it for a value of its own.
        if tests and not any("" in row_filter.texts for row_filter, _ in tests):
            _fill_pivot_labels(sheet, assignment, [column for _, column in tests])
        # A customer that is left out of the table of customers is still one in the table of demand.
        keys = {} if sheet.table.spec.name == "customers" else assignment.keys
        for row_filter, column in tests:
            refused = self._refused(row_filter, sheet.body[column])
            sheet.leave_out_by_choice(refused, f"rows filtered by {quoted(row_filter.name)}", keys)
        self._applied = [row_filter for row_filter, _ in tests]
        return {column for _, column in tests}

    def refused_headings(self, sheet: Sheet) -> Bools:
        """Return whether the filters refuse each heading, as a label across the top."""
        refused = np.zeros(len(sheet.headings), bool)
        for row_filter in self._filters:
            if row_filter.name == self._entry.across:
                refused |= self._refused(row_filter, Column.of(sheet.headings, 0, 0))
        return refused

    def apply_to_table(self, table: Table) -> None:
        """Apply the filters on fields that no column of the sheet holds, such as periods across its top."""
        for row_filter in self._filters:
            if row_filter.name == self._entry.across or row_filter in self._applied:
                continue
            if row_filter.name not in table.columns:
                raise self._entry.error(f"{table.source.name} has no column {quoted(row_filter.name)} to filter by.")
            table.leave_out(
                self._refused(row_filter, table.columns[row_filter.name]),
                f"cells filtered by {quoted(row_filter.name)}",
            )

    def ask_about_unmatched_values(self, findings: Findings) -> None:
        """Ask about a value to keep that no row has, and about values that a filter may have missed."""
        for row_filter in self._filters:
            self._ask_about_filter(row_filter, findings)

    def _ask_about_filter(self, row_filter: _RowFilter, findings: Findings) -> None:
        seen = sorted(self._seen.get(row_filter.name, ()))
        listed = set(map(fold_label, row_filter.texts))
        unlisted = [text for text in seen if fold_label(text) not in listed][:_MOST_COMPARED]
        missed = [text for text in unlisted if _is_missed(row_filter, text)]
        absent = []
        if row_filter.keeps:
            absent = [text for text in row_filter.texts if fold_label(text) not in map(fold_label, seen)]
        if not (absent or missed):
            return

        key = "keep" if row_filter.keeps else "drop"
        if absent:
            doubt = f"{key} names {_listed(absent)}, but no row has that in {quoted(row_filter.name)}."
        else:
            doubt = f"{key} names {_listed(row_filter.texts)}."
        if unlisted:
            outcome = "dropped" if row_filter.keeps else "kept"
            doubt += f" Rows with {_listed(missed or unlisted)} are {outcome}."
        about = f"{self._entry.spec.name}: {key} by {row_filter.name}, with {format_list([*absent, *missed])}"
        findings.confirm(about, self._entry.place, doubt, "the filter is right", "If it is not, correct it.")


def _listed(texts: list[str]) -> str:
    return format_list([quoted(text) if text else "a blank" for text in texts], 4, "or")


def _is_missed(row_filter: _RowFilter, text: str) -> bool:
    """Return whether a value that a filter does not list may have been meant by one that it does."""
    is_status = fold_label(row_filter.name).endswith(("status", "state"))
    if not row_filter.keeps and is_status and mentions(text, "cancelled"):
        return True
    if not text:
        return row_filter.keeps and is_status
    # Codes and dates are close to each other by design.
    words = [value for value in row_filter.texts if not any(map(str.isdigit, value))]
    return closest_label(text, words) is not None


def _fill_pivot_labels(sheet: Sheet, assignment: ColumnAssignment, tested: list[int]) -> None:
    """Fill in the labels that a pivot table writes only once, before a filter drops the row that has them."""
    keys = sorted(assignment.keys.values())
    if not keys:
        return
    innermost = sheet.body[keys[-1]]
    is_data = ~innermost.blank & ~innermost.where_text(is_total)
    data_rows.fill_down(sheet, keys, is_data)
    for column in tested:
        if column < keys[0] and data_rows.is_written_once(sheet.body[column]) and _is_outer_label(sheet, column):
            data_rows.fill_column(sheet, column, is_data)


def _is_outer_label(sheet: Sheet, column: int) -> bool:
    """Ask whether a blank in a column stands for the label above it."""
    heading = sheet.headings[column]
    question = Question(
        about=sheet.question_id(f"blanks in {heading}"),
        where=sheet.where_is_heading(column),
        doubt=f"a filter tests {quoted(heading)}, which has blanks. Does a blank mean the label above it?",
        choices={"blank": "a blank is only a blank", "above": "a blank is the label above it"},
        assumed="blank",
        cure="If it does, fill in the blanks.",
        preview=sheet.preview([column, column + 1]),
    )
    return sheet.findings.ask(question) == "above"
