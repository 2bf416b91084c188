"""A grid as a table: its headings, which column is which field, and which rows are data."""

from collections.abc import Collection
from operator import itemgetter

import numpy as np

from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import count, listing, quoted
from fuzzygen.tables.cells.column import Column
from fuzzygen.tables.cells.grid import Box, Grid, RoundedNumber, text_of
from fuzzygen.tables.discovery.regions import top_rows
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
from fuzzygen.tables.layout.field_columns import Claims
from fuzzygen.tables.layout.pivots import Known, Pivot
from fuzzygen.tables.sheet import Sheet
from fuzzygen.tables.spec import TableSpec
from fuzzygen.tables.table import Table
from fuzzygen.tables.tally import Tally


def lay_out(grid: Grid, spec: TableSpec, known: Known, findings: Findings) -> Table | None:
    """Return a table that stands alone, such as one of soft rows, or None if its layout is at fault.

    No mapping can answer a question about such a table, so nothing is guessed and each unused column is a warning.
    """
    errors_before = len(findings.errors)
    if is_unused_sheet(grid):
        return empty_table(grid, spec)
    sheet = find_sheet(grid, spec, known, findings)
    if sheet is None:
        return None
    claims = field_columns.by_headings(sheet, {}, (), ())
    for column in unused_columns.report_slips(sheet, claims, claims.spare()):
        message = f"{sheet.where(column)}: the column {unused_columns.name_of(sheet, column)} is not used."
        findings.warnings.add(sheet.source.name, "unused column", message)
    keep_data_rows(sheet, claims, None, known)
    fill(sheet, claims, None)
    if len(findings.errors) == errors_before:
        require_fields(sheet)
    return sheet.table if len(findings.errors) == errors_before else None


def is_unused_sheet(grid: Grid) -> bool:
    """A blank sheet is one that is not used yet, but a blank file is what a failed export leaves."""
    return not grid.source.delimiter and not next(top_rows(grid), None)


def empty_table(grid: Grid, spec: TableSpec) -> Table:
    """Return the table that a blank sheet stands for."""
    empty = {key.name: Column.of([], 0, 0) for key in spec.fields if key.required}
    return Table(spec, grid.source, empty, ["empty"])


def find_sheet(
    grid: Grid, spec: TableSpec, known: Known, findings: Findings, expected: Collection[str] = ()
) -> Sheet | None:
    """Find the headings, and return what is below them.

    `known` holds the labels that other tables declared, and `expected` any headings that a mapping names.
    """
    grid = headings.upright(grid, spec)
    found = headings.row_with(grid, expected) or headings.find(grid, spec, known)
    if found is not None:
        return sheet_of(grid, spec, found, findings)
    names = ", ".join(field.name for field in spec.fields if field.required) or spec.fields[0].name
    message = f"{grid.source.name} has no row of headings. Put one above the data, with at least: {names}."
    findings.errors.add(grid.source.name, "no headings", message)
    return None


def require_fields(sheet: Sheet) -> None:
    """Report each field that the table needs and does not have."""
    table = sheet.table
    for field in table.spec.fields:
        if field.required and not table.columns.keys() & {field.name, field.unless}:
            given = listing([quoted(heading) for heading in sheet.headings if heading])
            sheet.error("missing column", f'{sheet.where(0)}: no column "{field.name}" among {given}. Add it.')


def sheet_of(grid: Grid, spec: TableSpec, found: headings.Headings, findings: Findings) -> Sheet:
    """Return the rows of a grid that are below the given headings."""
    body, texts, source = grid.rows[found.last_row + 1 :], list(found.texts), grid.source
    lengths = np.fromiter(map(len, body), np.int64, len(body))
    numbers = np.arange(found.last_row + 1, len(grid.rows))
    overlong = [
        row for row in np.flatnonzero(lengths > len(texts)).tolist() if any(map(text_of, body[row][len(texts) :]))
    ]
    findings.errors.add_each(
        source.name,
        "too many cells",
        overlong,
        lambda row: (
            f"{source.where(int(numbers[row]))}: {lengths[row]} cells under {count(len(texts), 'heading')}. "
            "Put quotes round a label or number that holds the separator."
        ),
    )
    if (lengths < len(texts)).any():
        padding = [""] * len(texts)
        body = [row if len(row) >= len(texts) else [*row, *padding[len(row) :]] for row in body]
    table = Table(spec, source, {})
    table.title = "; ".join(text_of(cell) for at, cells in top_rows(grid) if at < found.first_row for cell in cells)
    if table.title:
        table.left_out.append(f"the title {quoted(table.title)}")
    if found.last_row or source.transposed:
        spots = dict.fromkeys(map(source.spot, (found.first_row, found.last_row)))
        table.notes.append(f"headings on {listing(list(spots))}")
    cells = [Column.of(map(itemgetter(column), body), numbers, column) for column in range(len(texts))]
    sheet = Sheet(table, found.last_row, texts, cells, findings)
    sheet.keep(~np.all([column.blank for column in cells], axis=0))
    filled = [at for at, column in enumerate(sheet.body) if texts[at] or not column.blank.all()]
    bottom = int(sheet.body[0].rows.max(initial=found.last_row)) + 1
    table.extent = source.extent(Box(found.first_row, filled[0], bottom, filled[-1] + 1))
    table.tallies.append(Tally(source.name, sheet.body))
    data_rows.drop_repeated_headings(sheet)
    return sheet


def read_as_usual(sheet: Sheet, claims: Claims, known: Known, also_used: Collection[int]) -> Pivot | None:
    """Settle the columns that the headings left open, and keep the rows that are data. Return the pivot, if any."""
    missing_fields.find_first_key(sheet, claims)
    missing_fields.find_names(sheet, claims)
    missing_fields.find_other_keys(sheet, claims, known)
    pivot = pivots.find(sheet, claims, known)
    if pivot:
        claims.absorbed.update(pivot.used)
    else:
        missing_fields.find_figures(sheet, claims)
    described = []
    for column in unused_columns.report_slips(sheet, claims, claims.spare()):
        is_amount = unused_columns.holds_figures(sheet, column) and not unused_columns.is_flag(sheet, column)
        if not (is_amount and unused_columns.ask_about_figures(sheet, claims, column, can_be_field=pivot is None)):
            sheet.leave_out_column(column, f"the column {unused_columns.name_of(sheet, column)}")
            if not is_amount:
                described.append(column)
    keep_data_rows(sheet, claims, pivot, known, also_used)
    # "State" may be a state of the union, or one such as active.
    for column in described + [column for name, column in claims.fields.items() if name == "state"]:
        unused_columns.ask_about_words(sheet, claims, column)
    return pivot


def keep_data_rows(
    sheet: Sheet, claims: Claims, pivot: Pivot | None, known: Known, also_used: Collection[int] = ()
) -> None:
    """Drop the notes, titles and totals among the rows, and fill in the labels that a pivot table leaves out.

    `also_used` are columns that are no field, but that a formula names.
    """
    spec = sheet.table.spec
    if pivot:
        claims.fields = {**pivot.keys, **pivot.beside}
    keys = list(claims.keys.values())
    figures = {column for name, column in claims.fields.items() if spec[name].kind != "place" and name != "order"}
    figures |= {column for column in also_used if sheet.body[column].is_numeric}
    values = sorted({*figures, *(pivot.used if pivot else ())} - set(keys))
    if keys:
        outline.drop_sections(sheet, claims, values, known)
    data_rows.drop_notes(sheet, values)
    if keys and not claims.blank_is_a_label:
        outline.drop_unlabelled_totals(sheet, keys, values)
    if keys and outline.ask_about_group_totals(sheet, claims, keys, values):
        keys.append(claims.fields["product"])
    data_rows.drop_closing_rows(sheet, keys, values, known)
    outer = [*keys, claims.fields["case"]] if "case" in claims.fields else keys
    data_rows.fill_down(sheet, outer, np.ones(len(sheet), bool))
    data_rows.ask_about_repeated_orders(sheet)
    hidden_cells.ask_about_marks(sheet, claims.keys, {*keys, *values})


def fill(sheet: Sheet, claims: Claims, pivot: Pivot | None) -> None:
    """Give the sheet's table its columns."""
    table = sheet.table
    fields = {field.name: claims.fields[field.name] for field in table.spec.fields if field.name in claims.fields}
    if pivot:
        pivot.fill(sheet, claims.keys)
    else:
        table.columns = {name: sheet.body[column] for name, column in fields.items()}
        table.aliases = {name: sheet.body[column] for name, column in sheet.aliases.items()}
        table.headings = {name: sheet.headings[column] for name, column in fields.items()}
        for name, column in fields.items():
            # A sum of coordinates would check nothing.
            if table.spec[name].kind == "number" and table.spec[name].span[0] == 0:
                table.tallies[0].sum_up(sheet.headings[column], [column])
    _ask_about_rounded_codes(table, sheet.findings)


def _ask_about_rounded_codes(table: Table, findings: Findings) -> None:
    for name, column in table.columns.items():
        if table.spec[name].kind != "label":
            continue
        rounded = np.flatnonzero(column.each([isinstance(cell, RoundedNumber) for cell in column.cells]))
        if len(rounded):
            record = int(rounded[0])
            findings.confirm(
                f"{table.spec.name}: long codes of {name}",
                table.where(record, name),
                f"{name} {column.text(record)} is a floating-point number too long to be exact, "
                "so different codes may have become one.",
                "the codes are right",
                "Load this column as text or as integers.",
            )
