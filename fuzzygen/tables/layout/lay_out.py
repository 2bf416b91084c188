"""The steps that turn a grid into a table.

1. `find_sheet` finds the headings, and takes the rows below them.
2. `field_columns.assign_by_headings` gives each field the column whose heading names it.
3. `infer_layout` settles the other columns, and calls `keep_data_rows` to drop the rows that are not data.
4. `fill_table` hands the columns to the table, and `require_fields` checks that none is missing.

`lay_out` takes these steps for a table that stands alone. A mapping takes them too, with its own steps in between.
"""

from collections.abc import Collection, Sequence
from operator import itemgetter

import numpy as np

from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import format_count, format_list, quoted
from fuzzygen.tables import domain
from fuzzygen.tables.cells.column import Column
from fuzzygen.tables.cells.grid import Cell, CellRange, Grid, RoundedNumber, text_of
from fuzzygen.tables.discovery.regions import is_blank, top_rows
from fuzzygen.tables.layout import (
    data_rows,
    field_columns,
    headings,
    hidden_cells,
    missing_fields,
    outline,
    pivots,
    unused_columns,
)
from fuzzygen.tables.layout.field_columns import ColumnAssignment
from fuzzygen.tables.layout.headings import Headings
from fuzzygen.tables.layout.pivots import KnownLabels, Pivot
from fuzzygen.tables.sheet import Sheet
from fuzzygen.tables.spec import TableSpec
from fuzzygen.tables.table import Table
from fuzzygen.tables.tally import Tally


def lay_out(grid: Grid, spec: TableSpec, known: KnownLabels, findings: Findings) -> Table | None:
    """Return a table that stands alone, such as one of soft rows, or None if its layout is at fault.

    No mapping can answer a question about such a table, so no column is guessed, and each unused one is a warning.
    """
    errors_before = len(findings.errors)
    if is_unused_sheet(grid):
        return empty_table(grid, spec)
    sheet = find_sheet(grid, spec, known, findings)
    if sheet is None:
        return None
    assignment = field_columns.assign_by_headings(sheet, {}, (), ())
    for column in unused_columns.report_misspellings(sheet, assignment):
        message = f"{sheet.where_is_heading(column)}: the column {unused_columns.name_of(sheet, column)} is not used."
        findings.warnings.add(sheet.source.name, "unused column", message)
    keep_data_rows(sheet, assignment, pivot=None, known=known)
    fill_table(sheet, assignment, pivot=None)
    if len(findings.errors) == errors_before:  # a misspelt heading would be reported as missing too
        require_fields(sheet)
    return sheet.table if len(findings.errors) == errors_before else None


def is_unused_sheet(grid: Grid) -> bool:
    """Return whether a grid is a blank sheet. A blank text file is not one, since a failed export leaves those."""
    return not grid.source.delimiter and is_blank(grid)


def empty_table(grid: Grid, spec: TableSpec) -> Table:
    """Return the table with no records that a blank sheet stands for."""
    columns = {field.name: Column.of([], rows=0, columns=0) for field in spec.fields if field.required}
    return Table(spec, grid.source, columns, notes=["empty"])


def find_sheet(
    grid: Grid, spec: TableSpec, known: KnownLabels, findings: Findings, expected: Collection[str] = ()
) -> Sheet | None:
    """Return the rows below a grid's headings, or report that it has none and return None.

    `expected` holds any headings that a mapping names.
    """
    grid = headings.upright(grid, spec)
    header = headings.find_expected(grid, expected) or headings.find(grid, spec, known)
    if header is not None:
        return sheet_of(grid, spec, header, findings)
    names = ", ".join(field.name for field in spec.fields if field.required) or spec.fields[0].name
    message = f"{grid.source.name} has no row of headings. Put one above the data, with at least: {names}."
    findings.errors.add(grid.source.name, "no headings", message)
    return None


def sheet_of(grid: Grid, spec: TableSpec, header: Headings, findings: Findings) -> Sheet:
    """Return the rows of a grid that are below the given headings, other than blank rows and repeated headings."""
    source = grid.source
    table = Table(spec, source, columns={})
    _note_title_and_headings(table, grid, header)
    sheet = Sheet(table, header.last_row, list(header.texts), _columns_below(grid, header, findings), findings)
    is_blank_row = np.all([column.blank for column in sheet.body], axis=0)
    sheet.keep(~is_blank_row)

    used = [column for column in range(len(sheet.body)) if sheet.is_in_use(column)]
    last_row = int(sheet.rows.max(initial=header.last_row))
    table.extent = source.extent(CellRange(top=header.first_row, left=used[0], bottom=last_row + 1, right=used[-1] + 1))
    table.tallies.append(Tally(source.name, sheet.body))
    data_rows.drop_repeated_headings(sheet)
    return sheet


def _note_title_and_headings(table: Table, grid: Grid, header: Headings) -> None:
    """Note the text above the headings, and where the headings are unless that is the first row."""
    source = grid.source
    title_cells = [cell for row, cells in top_rows(grid) if row < header.first_row for cell in cells]
    table.title = "; ".join(map(text_of, title_cells))
    if table.title:
        table.left_out.append(f"the title {quoted(table.title)}")
    if header.last_row > 0 or source.transposed:
        spots = dict.fromkeys([source.line_or_cell(header.first_row), source.line_or_cell(header.last_row)])
        table.notes.append(f"headings on {format_list(list(spots))}")


def _columns_below(grid: Grid, header: Headings, findings: Findings) -> list[Column]:
    """Return a column for each heading, and report the rows that have something beyond the last."""
    source = grid.source
    width = len(header.texts)
    first_row = header.last_row + 1
    rows: Sequence[Sequence[Cell]] = grid.rows[first_row:]
    lengths = np.fromiter(map(len, rows), np.int64, len(rows))

    def describe(record: int) -> str:
        return (
            f"{source.where(first_row + record)}: {lengths[record]} cells under {format_count(width, 'heading')}. "
            "Put quotes round a label or number that holds the separator."
        )

    long_records = np.flatnonzero(lengths > width).tolist()
    overflowing = [record for record in long_records if any(map(text_of, rows[record][width:]))]
    findings.errors.add_each(source.name, "too many cells", overflowing, describe)

    if (lengths < width).any():
        padding = [""] * width
        rows = [row if len(row) >= width else [*row, *padding[len(row) :]] for row in rows]
    row_numbers = np.arange(first_row, len(grid.rows))
    return [Column.of(map(itemgetter(column), rows), row_numbers, column) for column in range(width)]


def infer_layout(
    sheet: Sheet, assignment: ColumnAssignment, known: KnownLabels, also_used: Collection[int]
) -> Pivot | None:
    """Settle the columns that the headings left open, and keep the rows that are data. Return the pivot, if any."""
    missing_fields.find_first_key(sheet, assignment)
    missing_fields.find_names(sheet, assignment)
    missing_fields.find_other_keys(sheet, assignment, known)
    pivot = pivots.find(sheet, assignment, known)
    if pivot:
        assignment.accounted_for.update(pivot.used)
    else:
        missing_fields.find_figures(sheet, assignment)
    word_columns = unused_columns.settle_spare_columns(sheet, assignment, can_be_fields=pivot is None)
    keep_data_rows(sheet, assignment, pivot, known, also_used)
    for column in word_columns + assignment.columns_of([domain.STATE]):
        unused_columns.ask_about_words(sheet, assignment, column)
    return pivot


def keep_data_rows(
    sheet: Sheet, assignment: ColumnAssignment, pivot: Pivot | None, known: KnownLabels, also_used: Collection[int] = ()
) -> None:
    """Drop the notes, titles and totals among the rows, and fill in the labels that a pivot table leaves out.

    `also_used` are columns that are no field, but that a formula names.
    """
    if pivot:
        assignment.fields = {**pivot.keys, **pivot.beside}
    keys = list(assignment.keys.values())
    values = _value_columns(assignment, pivot, also_used)
    if keys:
        outline.drop_sections(sheet, assignment, values, known)
    data_rows.drop_notes(sheet, values)
    if keys:
        if not assignment.blank_is_a_label:
            outline.drop_unlabelled_totals(sheet, keys, values)
        keys += outline.ask_about_group_totals(sheet, assignment, keys, values)
        data_rows.drop_totals(sheet, keys, values, known)
        data_rows.drop_statistics(sheet, keys, values, known)
    data_rows.fill_down(sheet, keys + assignment.columns_of([domain.CASE]), np.ones(len(sheet), bool))
    data_rows.ask_about_repeated_orders(sheet)
    hidden_cells.ask_about_marks(sheet, assignment.keys, {*keys, *values})


def _value_columns(assignment: ColumnAssignment, pivot: Pivot | None, also_used: Collection[int]) -> list[int]:
    """Return the columns whose cells are used, other than labels, places and the numbers of orders."""
    sheet = assignment.sheet
    spec = sheet.table.spec
    columns = {
        column for name, column in assignment.fields.items() if spec[name].kind != "place" and name != domain.ORDER
    }
    columns.update(column for column in also_used if sheet.body[column].is_numeric)
    if pivot:
        columns.update(pivot.used)
    return sorted(columns.difference(assignment.keys.values()))


def fill_table(sheet: Sheet, assignment: ColumnAssignment, pivot: Pivot | None) -> None:
    """Give the sheet's table its columns."""
    if pivot:
        pivot.fill(sheet, assignment.keys)
    else:
        _fill_from_columns(sheet, assignment)
    _ask_about_rounded_codes(sheet.table, sheet.findings)


def _fill_from_columns(sheet: Sheet, assignment: ColumnAssignment) -> None:
    table = sheet.table
    columns = {
        field.name: assignment.fields[field.name] for field in table.spec.fields if field.name in assignment.fields
    }
    table.columns = {name: sheet.body[column] for name, column in columns.items()}
    table.aliases = {name: sheet.body[column] for name, column in sheet.aliases.items()}
    table.headings = {name: sheet.headings[column] for name, column in columns.items()}
    for name, column in columns.items():
        field = table.spec[name]
        if field.kind == "number" and field.least == 0:  # a sum of coordinates would check nothing
            table.tallies[0].sum_up(sheet.headings[column], [column])


def _ask_about_rounded_codes(table: Table, findings: Findings) -> None:
    """Ask about labels that were loaded as floats, and are too long to have kept all their digits."""
    for name, column in table.columns.items():
        if table.spec[name].kind != "label":
            continue
        is_rounded = column.per_record([isinstance(cell, RoundedNumber) for cell in column.cells])
        if is_rounded.any():
            record = int(is_rounded.argmax())
            findings.confirm(
                f"{table.spec.name}: long codes of {name}",
                table.where(record, name),
                f"{name} {column.text(record)} is a floating-point number too long to be exact, "
                "so different codes may have become one.",
                "the codes are right",
                "Load this column as text or as integers.",
            )


def require_fields(sheet: Sheet) -> None:
    """Report each field that the table needs and does not have."""
    table = sheet.table
    for field in table.spec.fields:
        if field.required and field.name not in table.columns and field.unless not in table.columns:
            present = format_list([quoted(heading) for heading in sheet.headings if heading])
            sheet.error(
                "missing column", f'{sheet.where_is_heading(0)}: no column "{field.name}" among {present}. Add it.'
            )
