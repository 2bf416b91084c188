"""One entry of a mapping, applied to one block of cells: a table with the cells as they were typed."""

from dataclasses import replace

import numpy as np

from fuzzygen.network.input.mapping.document import Entry, Scalar
from fuzzygen.support.arrays import Bools
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import did_you_mean, folded, quoted
from fuzzygen.tables import rows
from fuzzygen.tables.grid import Grid, Source, cell_of, column_letters, text_of
from fuzzygen.tables.headings import Headings
from fuzzygen.tables.layout import lay_out, sheet_of
from fuzzygen.tables.periods import AmbiguousDatesError, grouped_by
from fuzzygen.tables.pivots import Known, Pivot
from fuzzygen.tables.sheet import Sheet
from fuzzygen.tables.table import Column, Table
from fuzzygen.tables.totals import is_total


def extract(entry: Entry, grid: Grid | None, known: Known, findings: Findings) -> Table | None:
    if grid is None:
        table: Table | None = Table(entry.spec, Source(entry.where, "constants", in_memory=True), {})
    elif entry.columns or entry.across:
        sheet = sheet_of(grid, entry.spec, Headings([*map(text_of, grid.rows[0])], 0, 0), findings)
        table = _as_told(entry, sheet)
    else:
        optional = tuple(
            replace(field, required=field.required and field.name not in entry.constants) for field in entry.spec.fields
        )
        table = lay_out(grid, replace(entry.spec, fields=optional), known, findings)
    if table:
        table.spec, size = entry.spec, len(table) if table.columns else 1
        first = next(iter(table.columns.values()), Column.of([""], 1, 0))
        for name, constant in entry.constants.items():
            table.columns[name] = Column([cell_of(constant)], np.zeros(size, np.int64), first.rows, first.columns)
        _relabel(entry, table, findings)
    return table


def _column(entry: Entry, sheet: Sheet, name: str) -> int:
    """By its heading, or else by its letters."""
    found = [at for at, heading in enumerate(sheet.headings) if folded(heading) == folded(name)]
    found = found or [
        at for at in range(len(sheet.headings)) if column_letters(sheet.table.source.place(0, at)[1]) == name
    ]
    if len(found) != 1:
        cure = " Name it by its letters." if found else did_you_mean(name, sheet.headings)
        raise entry.error(f"{sheet.where(0)} has {len(found) or 'no'} columns {quoted(name)}.{cure}")
    return found[0]


def _matches(column: Column, wanted: list[Scalar]) -> Bools:
    texts = {folded(text_of(cell_of(one))) for one in wanted}
    return column.each([folded(text) in texts for text in column.texts])


def _as_told(entry: Entry, sheet: Sheet) -> Table:
    table, spec = sheet.table, entry.spec
    fields = {name: _column(entry, sheet, heading) for name, heading in entry.columns.items()}
    free, tested = np.array([at not in fields.values() for at in range(len(sheet.headings))]), set()
    for rule, is_kept in (entry.keep, True), (entry.drop, False):
        for name, wanted in rule.items():
            if name == entry.across:
                free &= _matches(Column.of(sheet.headings, 0, 0), wanted) == is_kept
            else:
                tested.add(column := fields[name] if name in fields else _column(entry, sheet, name))
                sheet.leave_out(_matches(sheet.body[column], wanted) != is_kept, f"rows filtered by {quoted(name)}")
    top = [
        at
        for at in np.flatnonzero(free).tolist()
        if entry.across and at not in tested and sheet.headings[at] and not is_total(sheet.headings[at])
    ]
    keys = {name: column for name, column in fields.items() if spec[name].kind == "label"}
    values = [*(column for name, column in fields.items() if name not in keys), *top]
    rows.drop_closing_rows(sheet, list(keys.values()), values, {})
    rows.fill_down(sheet, list(keys.values()))
    rows.warn_of_marks(sheet, [*keys.values(), *values])
    for column in set(range(len(sheet.headings))) - {*fields.values(), *top, *tested}:
        sheet.leave_out_column(column, f"the column {quoted(sheet.headings[column])}")
    if not entry.across:
        table.columns = {name: sheet.body[column] for name, column in fields.items()}
        table.headings = {name: sheet.headings[column] for name, column in fields.items()}
    elif top:
        beside = {name: column for name, column in fields.items() if name not in keys}
        labels, note = [sheet.headings[at] for at in top], f"a column a {entry.across}"
        Pivot(keys, entry.across, labels, {entry.value: top}, [], True, note, beside=beside).fill(sheet, {})
    else:
        raise entry.error(f"{sheet.where(0)} has no column left for across. Check the range.")
    return table


def _relabel(entry: Entry, table: Table, findings: Findings) -> None:
    for name in (
        name
        for name in (*entry.split, *entry.rename, *(["period"] if entry.dates else []))
        if name not in table.columns
    ):
        raise entry.error(f"{table.source.name} gives no {name}. Name it in columns.")
    for name, mark in entry.split.items():
        column = table.columns[name]
        parts = [
            [part.strip() for part in column.text(record).split(mark) if part.strip()] for record in range(len(table))
        ]
        again = np.repeat(np.arange(len(table)), [len(own) for own in parts])
        table.columns, table.aliases = {key: cells.take(again) for key, cells in table.columns.items()}, {}
        table.columns[name] = Column.of(
            [part for own in parts for part in own], column.rows[again], column.columns[again]
        )
    for name, renames in entry.rename.items():
        new, column = {folded(old): cell_of(label) for old, label in renames.items()}, table.columns[name]
        table.columns[name] = column.renamed(
            [new.get(folded(text), cell) for text, cell in zip(column.texts, column.cells, strict=True)]
        )
    if entry.dates:
        _group_dates(entry, table, findings)


def _group_dates(entry: Entry, table: Table, findings: Findings) -> None:
    column = table.columns["period"]
    try:
        groups = grouped_by(column.texts, entry.dates, entry.day_first)
    except AmbiguousDatesError as doubt:
        raise entry.error(
            f"in {quoted(doubt.label)}, the day or the month may come first. Add day_first = true or false."
        ) from doubt
    findings.errors.add_each(
        table.source.name,
        "not a date",
        np.flatnonzero(column.each([group is None for group in groups])),
        lambda record: (
            f"{table.where(record, 'period')}: {quoted(column.text(record))} is not a date. Write it as 2026-04-03."
        ),
    )
    table.columns["period"] = column.renamed([group or "" for group in groups])
    table.notes.append(f"dates by {entry.dates}")
