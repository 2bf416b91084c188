"""A grid as a table: its headings, which column is which field, and which rows are data."""

from operator import itemgetter

import numpy as np

from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import count, listing, quoted
from fuzzygen.tables import columns, headings, pivots, rows
from fuzzygen.tables.grid import Box, Grid, RoundedNumber, text_of
from fuzzygen.tables.regions import top_rows
from fuzzygen.tables.sheet import Sheet
from fuzzygen.tables.spec import TableSpec
from fuzzygen.tables.table import Column, Table


def lay_out(grid: Grid, spec: TableSpec, known: pivots.Known, findings: Findings) -> Table | None:
    """The table, or None if its layout is at fault. `known` holds the labels that other tables declared."""
    errors_before, grid = len(findings.errors), headings.upright(grid, spec)
    if (found := headings.find(grid, spec, known)) is None:
        # A blank sheet is one not used yet, but a blank file is what a failed export leaves.
        if not grid.source.delimiter and not next(top_rows(grid), None):
            empty = {key.name: Column.of([], 0, 0) for key in spec.fields if key.required}
            return Table(spec, grid.source, empty, ["empty"])
        names = ", ".join(field.name for field in spec.fields if field.required) or spec.fields[0].name
        message = f"{grid.source.name} has no row of headings. Put one above the data, with at least: {names}."
        findings.errors.add(grid.source.name, "no headings", message)
        return None
    sheet = sheet_of(grid, spec, found, findings)
    _fill(sheet, known)
    _warn_of_rounded_codes(sheet.table, findings)
    for field in spec.fields if len(findings.errors) == errors_before else ():
        if field.required and not sheet.table.columns.keys() & {field.name, field.unless}:
            given = listing([quoted(heading) for heading in sheet.headings if heading])
            sheet.error("missing column", f'{sheet.where(0)}: no column "{field.name}" among {given}. Add it.')
    return sheet.table if len(findings.errors) == errors_before else None


def _warn_of_rounded_codes(table: Table, findings: Findings) -> None:
    for name, column in table.columns.items():
        if table.spec[name].kind != "label":
            continue
        rounded = np.flatnonzero(column.each([isinstance(cell, RoundedNumber) for cell in column.cells]))
        if len(rounded):
            record = int(rounded[0])
            message = (
                f"{table.where(record, name)}: {name} {column.text(record)} is a floating-point number too long to be "
                "exact, so different codes may have become one. Load this column as text or as integers."
            )
            findings.warnings.add(table.source.name, "rounded code", message)


def sheet_of(grid: Grid, spec: TableSpec, found: headings.Headings, findings: Findings) -> Sheet:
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
    rows.drop_repeated_headings(sheet)
    return sheet


def _fill(sheet: Sheet, known: pivots.Known) -> None:
    table, spec = sheet.table, sheet.table.spec
    claims = columns.Claims(sheet, pivots.label_columns(spec, sheet.headings, known))
    fields, pivot = claims.fields, pivots.find(sheet, claims.fields, claims.absorbed, known)
    used = {*fields.values(), *(pivot.used if pivot else ())}
    columns.judge_others(sheet, fields, used | claims.absorbed)
    keys = list(pivot.keys.values()) if pivot else [fields[key.name] for key in spec.keys if key.name in fields]
    values = sorted(used - set(keys) - {fields.get("order")})
    rows.drop_notes(sheet, values)
    rows.drop_closing_rows(sheet, keys, values, known)
    rows.fill_down(sheet, [*keys, fields["case"]] if "case" in fields else keys)
    rows.warn_of_marks(sheet, used)
    if pivot:
        pivot.fill(sheet, claims.aliases)
    else:
        table.columns = {field.name: sheet.body[fields[field.name]] for field in spec.fields if field.name in fields}
        table.aliases = {name: sheet.body[column] for name, column in claims.aliases.items()}
        table.headings = {name: sheet.headings[column] for name, column in fields.items()}
