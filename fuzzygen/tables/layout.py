"""Finds the table in a grid: its heading row, and which column is which field."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from operator import add

import numpy as np

from fuzzygen.support.arrays import Bools
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import count, listing, quoted
from fuzzygen.tables import pivots
from fuzzygen.tables.grid import Grid, column_letters, text_of
from fuzzygen.tables.spec import Field, TableSpec, misspelt, plain, readings
from fuzzygen.tables.table import Column, Table
from fuzzygen.tables.totals import closing_rows

_MOST_TITLE_ROWS = 50
_SCALED_UNIT = re.compile(
    r"(?i)[(\[].*(000|thousand|million|\bmiles\b|millones|\b(mm|kt|100)\b|"
    r"\bkm\b|\bmile\b|\b[km]\s?[$€£]|[$€£]\s?[km]\b|%).*[)\]]"
)

_TIME_UNIT = re.compile(r"(?i)(/|\bper |\bpor )\s*(year|yr|quarter|month|week|day|año|mes|semana|día)")
_DAYS = re.compile(r"(?i)\b(days?|hours?|h|d[ií]as?|horas?)\b")
_LONGER = re.compile(r"(?i)\b(weeks?|months?|quarters?|years?|semanas?|mes(es)?)\b")


@dataclass
class Sheet:
    """The part of a grid below its heading row."""

    table: Table
    heading_row: int
    headings: list[str]
    body: list[Column]
    findings: Findings

    def where(self, column: int) -> str:
        return self.table.source.where(self.heading_row, column)

    def error(self, kind: str, message: str) -> None:
        self.findings.errors.add(self.table.source.name, kind, message)

    def keep(self, records: Bools) -> None:
        if not records.all():
            self.body = [column.take(records) for column in self.body]


def lay_out(grid: Grid, spec: TableSpec, known: pivots.Known, findings: Findings) -> Table | None:
    """The table, or None if its layout is at fault. `known` holds the labels that other tables declared."""
    errors_before = len(findings.errors)
    heading_row = _heading_row(grid, spec, known)
    if heading_row is None:
        # A blank sheet is one not used yet, but a blank file is what a failed export leaves.
        if not grid.source.delimiter and not any(any(map(text_of, row)) for row in grid.rows):
            empty = {key.name: Column.of([], 0, 0) for key in spec.fields if key.required}
            return Table(spec, grid.source, empty, ["empty"])
        names = ", ".join(field.name for field in spec.fields if field.required) or spec.fields[0].name
        message = f"{grid.source.name} has no row of headings. Put one above the data, with at least: {names}."
        findings.errors.add(grid.source.name, "no headings", message)
        return None
    sheet = _sheet(grid, spec, heading_row, findings)
    fields = _fields(sheet, pivots.label_columns(spec, sheet.headings, known))
    pivot = pivots.find(spec, sheet.headings, sheet.body, fields, known)
    used = {*fields.values(), *(pivot.used if pivot else ())}
    _judge_other_columns(sheet, fields, used)
    keys = pivot.keys if pivot else {key.name: fields[key.name] for key in spec.keys if key.name in fields}
    _drop_closing_rows(sheet, list(keys.values()), sorted(used - set(keys.values())), known)
    table = sheet.table
    if pivot:
        table.columns = pivot.columns(sheet.headings, heading_row, sheet.body)
        table.notes.append(pivot.note)
    else:
        table.columns = {field.name: sheet.body[fields[field.name]] for field in spec.fields if field.name in fields}
    if len(findings.errors) == errors_before:
        for field in spec.fields:
            if field.required and not table.columns.keys() & {field.name, field.unless}:
                found = listing([quoted(heading) for heading in sheet.headings if heading])
                sheet.error("missing column", f'{sheet.where(0)}: no column "{field.name}" among {found}. Add it.')
    return table if len(findings.errors) == errors_before else None


def has_headings(grid: Grid, spec: TableSpec, known: pivots.Known) -> bool:
    return _heading_row(grid, spec, known) is not None


def _heading_row(grid: Grid, spec: TableSpec, known: pivots.Known) -> int | None:
    """The first row that names fields, or labels across a matrix, and is not a title that happens to."""
    top = [[text_of(cell) for cell in row[:200]] for row in grid.rows[:_MOST_TITLE_ROWS]]
    filled = [(row, [cell for cell in cells if cell]) for row, cells in enumerate(top) if any(cells)]
    named = [len({field.name for cell in cells if (field := spec.field_for(cell))}) for _, cells in filled]
    across = [pivots.labels_across(spec, top[row], known) for row, _ in filled]
    shapes = [(len(cells), fits) for (_, cells), fits in zip(filled, map(add, named, across), strict=True)]
    for position, (row, cells) in enumerate(filled):
        below = shapes[position + 1 : position + 6]
        # A title has fewer cells than the headings below it, or is the table's name above its only heading.
        outdone = len(cells) <= 2 and any(
            width > len(cells) and fits >= max(shapes[position][1], 1) for width, fits in below
        )
        outdone |= len(cells) <= 2 and named[position] == 1 and not spec.wide and any(n > 1 for n in named[position:])
        next_cells = filled[position + 1][1] if len(below) > 1 else []
        outdone |= len(cells) == 1 and [*map(plain, next_cells)] == [spec.fields[0].name]
        if (across[position] and not top[row][0]) or (named[position] + across[position] and not outdone):
            return row
    return next((row for row, cells in filled if any(misspelt(cell, spec.fields) for cell in cells[:9])), None)


def _sheet(grid: Grid, spec: TableSpec, heading_row: int, findings: Findings) -> Sheet:
    rows = grid.rows[heading_row + 1 :]
    headings = [text_of(cell) for cell in grid.rows[heading_row]]
    lengths = np.fromiter(map(len, rows), np.int64, len(rows))
    numbers = np.arange(heading_row + 1, len(grid.rows))
    overlong = [
        row for row in np.flatnonzero(lengths > len(headings)).tolist() if any(map(text_of, rows[row][len(headings) :]))
    ]
    findings.errors.add_each(
        grid.source.name,
        "too many cells",
        overlong,
        lambda row: (
            f"{grid.source.where(int(numbers[row]))}: {lengths[row]} cells under {count(len(headings), 'heading')}. "
            "Put quotes round a label or number that holds the separator."
        ),
    )
    if (lengths < len(headings)).any():
        padding = [""] * len(headings)
        rows = [row if len(row) >= len(headings) else [*row, *padding[len(row) :]] for row in rows]
    body = [Column.of([row[column] for row in rows], numbers, column) for column in range(len(headings))]
    notes = [f"headings on {grid.source.spot(heading_row)}"] if heading_row else []
    sheet = Sheet(Table(spec, grid.source, {}, notes), heading_row, headings, body, findings)
    sheet.keep(~np.all([column.blank for column in body], axis=0))
    return sheet


def _fields(sheet: Sheet, labels: set[int]) -> dict[str, int]:
    """Each field's column. Of two headings for one field, one that is the field's very name wins."""
    spec, claims = sheet.table.spec, dict[str, list[int]]()
    for column, heading in enumerate(sheet.headings):
        field = spec.field_for(heading)
        if field and field.whole and _DAYS.search(heading):
            message = f"{sheet.where(column)}: {quoted(heading)} is not in periods. To use it, convert and rename it."
            sheet.findings.warnings.add(sheet.table.source.name, "scaled unit", message)
        elif field and column not in labels:
            claims.setdefault(field.name, []).append(column)
    fields = {}
    for name, columns in claims.items():
        literal = [column for column in columns if name.replace("_", "") in readings(sheet.headings[column])[:2]]
        rivals = literal or columns
        fields[name] = rivals[0]
        heading = sheet.headings[rivals[0]]
        if len(rivals) > 1:
            both = listing([quoted(sheet.headings[column]) for column in rivals])
            sheet.error(
                "repeated column", f"{sheet.where(rivals[1])}: {both} each mean {name}. Keep one, or join them."
            )
        elif not literal:
            sheet.table.notes.append(f"{quoted(heading)} is {name}")
        if _has_other_unit(heading, spec[name]):
            message = (
                f"{sheet.where(rivals[0])}: the numbers under {quoted(heading)} are used as typed: no unit is applied."
            )
            sheet.findings.warnings.add(sheet.table.source.name, "scaled unit", message)
    return fields


def _has_other_unit(heading: str, field: Field) -> bool:
    if field.name.endswith("km"):
        heading = re.sub(r"(?i)\bkm\b", "", heading)
    by_time = (field.goes_by_time and _TIME_UNIT.search(heading)) or (field.whole and _LONGER.search(heading))
    return bool(by_time or _SCALED_UNIT.search(heading))


def _judge_other_columns(sheet: Sheet, fields: dict[str, int], used: set[int]) -> None:
    spec = sheet.table.spec
    absent = [field for field in spec.fields if field.name not in fields]
    for column, heading in enumerate(sheet.headings):
        if column in used or (not heading and sheet.body[column].blank.all()):
            continue
        if spec.field_for(heading) not in absent and (meant := misspelt(heading, absent)):
            message = f'{sheet.where(column)}: there is no column {quoted(heading)}. Did you mean "{meant}"? Rename it.'
            sheet.error("misspelt column", message)
        else:
            named = quoted(heading) if heading else f"{column_letters(column)}, which has no heading,"
            message = f"{sheet.where(column)}: column {named} is not one of ours and is not used."
            sheet.findings.warnings.add(sheet.table.source.name, "foreign column", message)


def _drop_closing_rows(sheet: Sheet, keys: Sequence[int], values: Sequence[int], known: pivots.Known) -> None:
    if not keys:
        return
    source, rows = sheet.table.source, sheet.body[0].rows
    dropped, doubtful = closing_rows([sheet.body[key] for key in keys], [sheet.body[value] for value in values], known)
    for record in doubtful:
        sheet.error(
            "doubtful total",
            f"{source.where(int(rows[record]))}: this looks like a total, but is not clearly one. "
            "Delete the row; or, if that is a real name, change it or move the row up.",
        )
    if dropped.any():
        spots = listing([source.spot(int(row)) for row in rows[dropped][:9]], 3)
        sheet.table.notes.append(f"totals or notes on {spots} left out")
    sheet.keep(~dropped)
