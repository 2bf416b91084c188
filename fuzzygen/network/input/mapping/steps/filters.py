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
class _Rule:
    name: str  # of a heading or a field
    values: list[Scalar]
    keeps: bool

    @property
    def texts(self) -> list[str]:
        return [text_of(cell_of(value)) for value in self.values]


class Filters:
    """The filters of one entry, which may be applied to several files."""

    def __init__(self, entry: Entry) -> None:
        self._entry = entry
        self._rules = [_Rule(name, values, keeps=True) for name, values in entry.keep.items()]
        self._rules += [_Rule(name, values, keeps=False) for name, values in entry.drop.items()]
        self._applied: list[_Rule] = []
        self._seen: dict[str, set[str]] = {}

    def _refused(self, rule: _Rule, column: Column) -> Bools:
        self._seen.setdefault(rule.name, set()).update(column.texts)
        wanted = set(map(fold_label, rule.texts))
        return column.where_text(lambda text: (fold_label(text) in wanted) != rule.keeps)

    def _of_rows(self, sheet: Sheet, claims: ColumnAssignment) -> Iterator[tuple[_Rule, int]]:
        """Yield each rule that tests a column of the sheet, with that column."""
        for rule in self._rules:
            is_later_field = self._entry.spec.has(rule.name) and not columns_called(sheet, rule.name)
            if rule.name in claims.fields:
                yield rule, claims.fields[rule.name]
            elif rule.name != self._entry.across and not is_later_field:
                yield rule, column_called(self._entry, sheet, rule.name)

    def apply_to_rows(self, sheet: Sheet, claims: ColumnAssignment) -> set[int]:
        """Drop the rows that the filters refuse, and return the columns that were tested."""
        tests = list(self._of_rows(sheet, claims))
        # A filter that names the blank takes it for a value of its own.
        if tests and not any("" in rule.texts for rule, _ in tests):
            _fill_pivot_labels(sheet, claims, [column for _, column in tests])
        # A customer that is left out of the table of customers is still one in the table of demand.
        keys = {} if sheet.table.spec.name == "customers" else claims.keys
        for rule, column in tests:
            refused = self._refused(rule, sheet.body[column])
            sheet.leave_out_by_choice(refused, f"rows filtered by {quoted(rule.name)}", keys)
        self._applied = [rule for rule, _ in tests]
        return {column for _, column in tests}

    def refused_headings(self, sheet: Sheet) -> Bools:
        """Return whether the filters refuse each heading, as a label across the top."""
        refused = np.zeros(len(sheet.headings), bool)
        for rule in self._rules:
            if rule.name == self._entry.across:
                refused |= self._refused(rule, Column.of(sheet.headings, 0, 0))
        return refused

    def apply_to_table(self, table: Table) -> None:
        """Apply the filters on fields that no column of the sheet holds, such as periods across its top."""
        for rule in self._rules:
            if rule.name == self._entry.across or rule in self._applied:
                continue
            if rule.name not in table.columns:
                raise self._entry.error(f"{table.source.name} has no column {quoted(rule.name)} to filter by.")
            table.leave_out(self._refused(rule, table.columns[rule.name]), f"cells filtered by {quoted(rule.name)}")

    def ask_about_idle_values(self, findings: Findings) -> None:
        """Ask about a value to keep that no row has, and about values that a filter may have missed by a slip."""
        for rule in self._rules:
            seen = sorted(self._seen.get(rule.name, ()))
            listed = set(map(fold_label, rule.texts))
            unlisted = [text for text in seen if fold_label(text) not in listed][:_MOST_COMPARED]
            verb, fate = ("keep", "dropped") if rule.keeps else ("drop", "kept")
            absent = [text for text in rule.texts if rule.keeps and fold_label(text) not in map(fold_label, seen)]
            missed = [text for text in unlisted if _is_missed(rule, text)]
            if not (absent or missed):
                continue
            doubt = f"{verb} names {_named(absent or rule.texts)}"
            doubt += f", but no row has that in {quoted(rule.name)}." if absent else "."
            if unlisted:
                doubt += f" Rows with {_named(missed or unlisted)} are {fate}."
            about = f"{self._entry.spec.name}: {verb} by {rule.name}, with {format_list([*absent, *missed])}"
            findings.confirm(about, self._entry.place, doubt, "the filter is right", "If it is not, correct it.")


def _named(texts: list[str]) -> str:
    return format_list([quoted(text) if text else "a blank" for text in texts], 4, "or")


def _is_missed(rule: _Rule, text: str) -> bool:
    """Whether a value that a filter does not list may have been meant by one that it does."""
    is_status = fold_label(rule.name).endswith(("status", "state"))
    if not rule.keeps and is_status and mentions(text, "cancelled"):
        return True
    # Codes and dates are close to each other by design.
    words = [value for value in rule.texts if not any(map(str.isdigit, value))]
    return (rule.keeps and is_status) if not text else closest_label(text, words) is not None


def _fill_pivot_labels(sheet: Sheet, claims: ColumnAssignment, tested: list[int]) -> None:
    """A pivot table names an outer label once, so it must be filled in before the row that has it can go."""
    keys = sorted(claims.keys.values())
    if not keys:
        return
    innermost = sheet.body[keys[-1]]
    is_data = ~innermost.blank & ~innermost.where_text(is_total)
    data_rows.fill_down(sheet, keys, is_data)
    for column in tested:
        if column < keys[0] and data_rows.is_written_once(sheet.body[column]) and _is_outer_label(sheet, column):
            data_rows.fill_column(sheet, column, is_data)


def _is_outer_label(sheet: Sheet, column: int) -> bool:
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
