"""Applies an entry's `where` and `calculate` to the rows of a sheet, or to the cells of a matrix."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import numpy as np

from fuzzygen.network.input.mapping.document import Entry
from fuzzygen.network.input.mapping.steps.formulas import Formula, FormulaError
from fuzzygen.network.input.mapping.steps.naming import column_called
from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.support.wording import fold_label, format_count, quoted
from fuzzygen.tables.cells.column import Column
from fuzzygen.tables.layout.field_columns import ColumnAssignment
from fuzzygen.tables.layout.pivots import Pivot
from fuzzygen.tables.sheet import Sheet
from fuzzygen.tables.values import numbers_in


@contextmanager
def _reporting_formula_errors(entry: Entry, text: str) -> Iterator[None]:
    """Turn a fault in a formula into an `InputError` that names the entry and the formula."""
    try:
        yield
    except FormulaError as error:
        raise entry.error(f"{quoted(text)} {error}") from error
    except RecursionError as error:
        raise entry.error(f"{quoted(text)} has too many parts. Shorten it.") from error


@dataclass
class _SheetColumns:
    """The columns of a sheet are offered to a formula as `FormulaColumns`. Each is read as numbers only once."""

    entry: Entry
    sheet: Sheet
    _numbers: dict[int, Floats] = field(default_factory=dict)

    def cells(self, name: str) -> Column:
        return self.sheet.body[column_called(self.entry, self.sheet, name)]

    def numbers(self, name: str) -> Floats:
        column = column_called(self.entry, self.sheet, name)
        if column not in self._numbers:
            self._numbers[column] = numbers_in(self.sheet, column)
        return self._numbers[column]

    def anchor(self) -> Column:
        return self.sheet.body[0]


class Calculation:
    """A calculation applies an entry's formulas. In a matrix, they may name each cell's `value` and `across`."""

    def __init__(self, entry: Entry) -> None:
        self._entry = entry
        self._condition = self._parsed(entry.where) if entry.where else None
        self._formulas = {name: self._parsed(text) for name, text in entry.calculate.items()}

    def _parsed(self, text: str) -> Formula:
        with _reporting_formula_errors(self._entry, text):
            return Formula.parse(text)

    def _names_matrix_field(self, name: str) -> bool:
        return bool(self._entry.across) and fold_label(name) in (self._entry.across, self._entry.value)

    def columns_named(self, sheet: Sheet) -> dict[str, int]:
        """Return the column of the sheet for each name in the formulas."""
        formulas = list(self._formulas.values())
        if self._condition:
            formulas.insert(0, self._condition)
        names = [name for formula in formulas for name in formula.names if not self._names_matrix_field(name)]
        return {name: column_called(self._entry, sheet, name) for name in names}

    def apply_to_rows(self, sheet: Sheet, assignment: ColumnAssignment) -> None:
        """Drop the rows that fail the condition, and add a column for each field that is calculated."""
        for column in self.columns_named(sheet).values():
            sheet.table.tallies[0].sum_up(sheet.headings[column], [column])
        if self._condition:
            fails = self._fails(self._condition, sheet)
            # A customer that is left out of the table of customers is still one in the table of demand.
            keys = {} if sheet.table.spec.name == "customers" else assignment.keys
            if any(join.kind == "cross" for join in self._entry.joins):
                self._ask_about_unpaired_rows(sheet, fails)
            sheet.leave_out_by_choice(fails, self._why_dropped(), keys)
        for name, cells in self._results(sheet).items():
            assignment.fields[name] = len(sheet.body)
            sheet.headings.append(f"= {self._formulas[name].text}")
            sheet.body.append(cells)

    def _ask_about_unpaired_rows(self, sheet: Sheet, fails: Bools) -> None:
        """Ask about the rows that fail the condition with every partner that `cross` gave them.

        Such a row may have fallen between two bands.
        """
        rows = sheet.body[0].rows
        lost = np.setdiff1d(rows, rows[~fails])
        if len(lost):
            record = int(np.argmax(rows == lost[0]))
            sheet.findings.confirm(
                sheet.question_id(
                    f"{format_count(len(lost), 'row')} with no partner, such as {sheet.body[0].text(record)}"
                ),
                sheet.where_is_record(record),
                f"{format_count(len(lost), 'row fails', 'rows fail')} {quoted(self._entry.where)} with every partner.",
                "they are left out",
                "If they should count, check that the bands leave no gap.",
            )

    def fill_from_matrix(self, sheet: Sheet, assignment: ColumnAssignment, pivot: Pivot) -> None:
        """Give the table a record for each cell of a matrix, and apply the formulas to those records."""
        table = sheet.table
        # The columns that the formulas name travel with the records, under names that no field can have.
        carried = {f"[{name}]": column for name, column in self.columns_named(sheet).items()}
        replace(pivot, beside={**pivot.beside, **carried}).fill(sheet, assignment.keys)
        names = [self._entry.value, self._entry.across, *carried]

        def records() -> Sheet:
            headings = [name.strip("[]") for name in names]
            return Sheet(table, sheet.heading_row, headings, [table.columns[name] for name in names], sheet.findings)

        if self._condition:
            table.leave_out(self._fails(self._condition, records()), self._why_dropped())
        for name, cells in self._results(records()).items():
            table.columns[name] = cells
            table.headings[name] = f"= {self._formulas[name].text}"
        for name in carried:
            del table.columns[name]
            del table.headings[name]

    def _why_dropped(self) -> str:
        return f"rows that fail {quoted(self._entry.where)}"

    def _fails(self, condition: Formula, sheet: Sheet) -> Bools:
        """Return whether each record fails the condition, and report those for which it needs a blank cell."""
        errors_before = len(sheet.findings.errors)
        with _reporting_formula_errors(self._entry, condition.text):
            holds = condition.numbers(_SheetColumns(self._entry, sheet))
        if len(sheet.findings.errors) == errors_before:
            cure = 'needs a cell that is blank. Fill it in, or test for it, as in [To weight] = "".'
            self._report(sheet, np.isnan(holds), condition, cure)
        return np.asarray(holds == 0)

    def _results(self, sheet: Sheet) -> dict[str, Column]:
        """Return the column of each calculated field, and report the records for which a formula has no value."""
        columns = _SheetColumns(self._entry, sheet)
        results = {}
        for name, formula in self._formulas.items():
            errors_before = len(sheet.findings.errors)
            with _reporting_formula_errors(self._entry, formula.text):
                if self._entry.spec[name].kind != "number":
                    results[name] = formula.cells(columns)
                    continue
                numbers = formula.numbers(columns)
            if len(sheet.findings.errors) == errors_before:
                cure = "has no value here: a cell is blank, or it divides by 0. Correct the row, or use if(…)."
                self._report(sheet, ~np.isfinite(numbers), formula, cure)
            results[name] = columns.anchor().with_numbers(np.where(np.isfinite(numbers), numbers, 0.0))
        return results

    def _report(self, sheet: Sheet, faulty: Bools, formula: Formula, cure: str) -> None:
        sheet.findings.errors.add_each(
            sheet.source.name,
            "formula",
            np.flatnonzero(faulty),
            lambda record: f"{sheet.where_is_record(record)}: {quoted(formula.text)} {cure}",
        )
