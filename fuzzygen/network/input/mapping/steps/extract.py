"""Applies one entry of a mapping to one block of cells. The table that results still has its cells as typed."""

import math
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from fuzzygen.network.input.mapping.cells import CellLocator
from fuzzygen.network.input.mapping.document import Entry, Join
from fuzzygen.network.input.mapping.files import Page
from fuzzygen.network.input.mapping.steps import relabelling
from fuzzygen.network.input.mapping.steps.calculation import Calculation
from fuzzygen.network.input.mapping.steps.copies import CopyDetector
from fuzzygen.network.input.mapping.steps.filters import Filters
from fuzzygen.network.input.mapping.steps.joins import ask_about_ambiguous_names, join_to
from fuzzygen.network.input.mapping.steps.naming import column_called, columns_called
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import quoted
from fuzzygen.tables.cells.column import Column
from fuzzygen.tables.cells.grid import Grid, Source, cell_of, text_of
from fuzzygen.tables.discovery.regions import top_rows
from fuzzygen.tables.layout import field_columns, headings, lay_out, missing_fields, pivots, unused_columns
from fuzzygen.tables.layout.field_columns import ColumnAssignment
from fuzzygen.tables.layout.pivots import KnownLabels, Pivot
from fuzzygen.tables.layout.totals import is_total
from fuzzygen.tables.sheet import Sheet
from fuzzygen.tables.table import Table
from fuzzygen.tables.vocabulary import keywords, mentions, plain


class Extraction:
    """An extraction turns the files of one entry into tables, one file after another."""

    def __init__(self, entry: Entry, cells: CellLocator, known: KnownLabels, findings: Findings) -> None:
        self.entry = entry
        self.adds_rows = False  # whether the rows turned out to be order lines
        self.filters = Filters(entry)
        self._cells = cells
        self._known = known
        self._findings = findings
        self._calculation = Calculation(entry)
        self._copies = CopyDetector()

    def of_constants(self) -> Table:
        """Return the one row of an entry that has no source."""
        table = Table(self.entry.spec, Source(self.entry.place, "constants", in_memory=True), {})
        for name, constant in self.entry.constants.items():
            table.columns[name] = Column.of([cell_of(constant)], 1, 0)
        relabelling.relabel(self.entry, table, "", self._findings)
        self._set_units(table, None)
        return table

    def of_block(self, page: Page, grid: Grid, *, is_one_of_several: bool) -> Table | None:
        """Return the table in a block, or None if its layout is at fault."""
        entry = self.entry
        errors_before = len(self._findings.errors)
        if lay_out.is_unused_sheet(grid):
            return lay_out.empty_table(grid, entry.spec)
        sheet = self._find_sheet(grid)
        if sheet is None:
            return None
        if is_one_of_several:
            self._copies.ask_about(page, sheet)
        assignment = self._join_and_filter(sheet)
        self._fill_table(sheet, assignment)
        if len(self._findings.errors) > errors_before:
            return None
        table = sheet.table
        self.filters.apply_to_table(table)
        for name, constant in entry.constants.items():
            first = next(iter(table.columns.values()), sheet.body[0])
            table.columns[name] = first.constant(cell_of(constant))
        if not entry.names_its_columns:
            lay_out.require_fields(sheet)
        if len(self._findings.errors) > errors_before:
            return None
        dates_were_grouped = relabelling.relabel(entry, table, assignment.span, self._findings)
        self.adds_rows |= dates_were_grouped or assignment.adds_rows
        self._set_units(table, page)
        return table if len(self._findings.errors) == errors_before else None

    def _join_and_filter(self, sheet: Sheet) -> ColumnAssignment:
        """Add the columns of the joined sources, drop the filtered rows, and return which column is which field."""
        entry = self.entry
        join_keys: set[int] = set()
        for join in entry.joins:
            join_keys |= join_to(entry, sheet, join, self._joined_sheet(join), self._cells.files.limits)
        assignment = self._assign_columns(sheet)
        assignment.blank_is_a_label = any("" in renames for renames in entry.rename.values())
        in_formulas = self._calculation.columns_named(sheet)
        assignment.accounted_for |= join_keys | set(in_formulas.values())
        assignment.accounted_for |= self.filters.apply_to_rows(sheet, assignment)
        ask_about_ambiguous_names(entry, sheet, [*entry.columns.values(), *in_formulas])
        return assignment

    def _find_sheet(self, grid: Grid) -> Sheet | None:
        assert self.entry.source
        if not self.entry.names_its_columns:
            return lay_out.find_sheet(grid, self.entry.spec, self._known, self._findings, self.entry.headings.values())
        return self._sheet_below_first_row(grid, skips_titles=bool(self.entry.source.block))

    def _sheet_below_first_row(self, grid: Grid, *, skips_titles: bool) -> Sheet:
        """Return the sheet whose headings are the first row. A title, which may be skipped, is a row of one cell."""
        if not next(top_rows(grid), None):
            raise self.entry.error(f"{grid.source.name} is empty. Export it again, or remove it.")
        row = 0
        if skips_titles:
            first_rows = list(top_rows(grid, 6))
            row = next((number for number, cells in first_rows if len(cells) > 1), first_rows[0][0])
        heading_row = headings.Headings([*map(text_of, grid.rows[row])], row, row)
        return lay_out.sheet_of(grid, self.entry.spec, heading_row, self._findings)

    def _joined_sheet(self, join: Join) -> Sheet:
        pages = self._cells.pages(self.entry, join.origin)
        if len(pages) > 1:
            raise self.entry.error(f"{join.kind} takes one file, and {quoted(join.origin.file)} fits several.")
        grid = self._cells.block(self.entry, join.origin, pages[0], search=False)
        return self._sheet_below_first_row(grid, skips_titles=not join.origin.range)

    def _assign_columns(self, sheet: Sheet) -> ColumnAssignment:
        """Return the column of each field: as the entry says, and by the headings unless it names all its columns."""
        entry = self.entry
        named_headings = {**entry.columns, **entry.headings}
        mapped = {name: column_called(entry, sheet, heading) for name, heading in named_headings.items()}
        elsewhere = {*entry.constants, *entry.calculate}
        if entry.names_its_columns:
            return ColumnAssignment(sheet, mapped, given_elsewhere=elsewhere)
        ignored = {column for heading in entry.ignore for column in columns_called(sheet, heading)}
        for column in sorted(ignored):
            sheet.leave_out_column(column, f"the column {quoted(sheet.headings[column])}")
        labels = pivots.label_columns(entry.spec, sheet.headings, self._known)
        assignment = field_columns.assign_by_headings(sheet, mapped, ignored | labels, elsewhere, self._known)
        assignment.accounted_for |= ignored
        assignment.combines_rows = bool(entry.repeats or entry.quantiles)
        assignment.span = entry.dates
        return assignment

    def _fill_table(self, sheet: Sheet, assignment: ColumnAssignment) -> None:
        """Give the sheet's table its columns, from a list or from a matrix, and apply the entry's formulas."""
        entry = self.entry
        if entry.across and not entry.value:
            self._fill_with_headings(sheet, assignment)
            return
        in_formulas = self._calculation.columns_named(sheet).values()
        if entry.names_its_columns:
            pivot = self._lay_out_as_named(sheet, assignment, in_formulas)
        else:
            pivot = lay_out.infer_layout(sheet, assignment, self._known, in_formulas)
        if pivot and entry.across:
            self._calculation.fill_from_matrix(sheet, assignment, pivot)
            return
        self._calculation.apply_to_rows(sheet, assignment)
        if pivot:
            beside = {name: column for name, column in assignment.fields.items() if name not in assignment.keys}
            pivot = replace(pivot, beside=beside)
        lay_out.fill_table(sheet, assignment, pivot)

    def _lay_out_as_named(
        self, sheet: Sheet, assignment: ColumnAssignment, in_formulas: Collection[int]
    ) -> Pivot | None:
        """Keep only the rows of data and the columns that the entry names. Return the matrix, if the entry has one."""
        entry = self.entry
        pivot = self._pivot(sheet, assignment) if entry.across else None
        if not (entry.rename or entry.split):
            missing_fields.find_names(sheet, assignment)
        unused = assignment.unassigned_columns()
        for column in unused:
            sheet.leave_out_column(column, f"the column {quoted(sheet.headings[column])}")
        lay_out.keep_data_rows(sheet, assignment, pivot, self._known, in_formulas)
        for column in unused:
            if unused_columns.could_rule_out_rows(sheet, column):
                unused_columns.ask_about_words(sheet, assignment, column)
        return pivot

    def _labels_across(self, sheet: Sheet, assignment: ColumnAssignment) -> list[int]:
        """Return the columns whose headings are labels of the `across` field, and ask about doubtful ones."""
        refused = self.filters.refused_headings(sheet)
        spare = [
            column for column in assignment.unassigned_columns() if column not in sheet.joined and not refused[column]
        ]
        columns = [column for column in spare if sheet.headings[column] and not is_total(sheet.headings[column])]
        if not columns:
            raise self.entry.error(f"{sheet.where_is_heading(0)} has no column left for across. Check the range.")
        for heading in (sheet.headings[column] for column in columns):
            if plain(heading) in keywords("past", "average", "whole_year") or mentions(heading, "word_for_total"):
                self._findings.confirm(
                    sheet.question_id(f"heading {heading}"),
                    sheet.where_is_heading(sheet.headings.index(heading)),
                    f"is {quoted(heading)} a {self.entry.across} like the other headings?",
                    "it is",
                    "If not, add it to drop.",
                )
        return columns

    def _pivot(self, sheet: Sheet, assignment: ColumnAssignment) -> Pivot:
        entry = self.entry
        columns = self._labels_across(sheet, assignment)
        assignment.accounted_for.update(columns)
        return Pivot(
            keys=assignment.keys,
            across=entry.across,
            labels=[sheet.headings[column] for column in columns],
            values={entry.value: columns},
            totals=[],
            sparse=True,
            note=f"a column a {entry.across}",
            caption=sheet.headings[0] if self._cells.files.document.format > 1 else "",
            beside={name: column for name, column in assignment.fields.items() if name not in assignment.keys},
        )

    def _fill_with_headings(self, sheet: Sheet, assignment: ColumnAssignment) -> None:
        """Make one record of each heading over figures, for an entry that has `across` but no `value`."""
        columns = [column for column in self._labels_across(sheet, assignment) if sheet.body[column].is_numeric]
        labels = [sheet.headings[column] for column in columns]
        sheet.table.columns = {self.entry.across: Column.of(labels, sheet.heading_row, np.array(columns, np.int64))}
        sheet.table.notes.append(f"each heading is a {self.entry.across}")
        sheet.table.tallies.clear()

    def _set_units(self, table: Table, page: Page | None) -> None:
        """Apply the entry's `units` and `factors`.

        A factor or a formula says all that is to be done with a field, so the unit in its heading is not applied.
        """
        for name, unit in self.entry.units.items():
            table.headings[name] = unit
        for name, given in self.entry.factors.items():
            parts = given if isinstance(given, list) else [given]
            factor = math.prod(self._cells.factor(self.entry, page, part) for part in parts)
            if not 0 <= factor < math.inf:
                raise self.entry.error(f"the factor for {name} is {factor}. Write a number, 0 or more.")
            table.multiply(name, factor)
        table.as_typed |= {*self.entry.factors, *self.entry.calculate} - self.entry.units.keys()
