"""Finds the column that a mapping means by a name."""

from fuzzygen.network.input.mapping.document import Entry
from fuzzygen.support.wording import did_you_mean, fold_label, quoted
from fuzzygen.tables.cells.grid import column_letters
from fuzzygen.tables.sheet import Sheet


def columns_called(sheet: Sheet, name: str) -> list[int]:
    """Return the columns whose heading is `name`. If there are none, `name` may be a column's letters, such as "B"."""
    by_heading = [column for column, heading in enumerate(sheet.headings) if fold_label(heading) == fold_label(name)]
    if by_heading:
        return by_heading
    unjoined = [column for column in range(len(sheet.headings)) if column not in sheet.joined]
    return [column for column in unjoined if column_letters(sheet.source.sheet_position(0, column)[1]) == name]


def column_called(entry: Entry, sheet: Sheet, name: str) -> int:
    """Return the one column that has a heading or these letters, or raise `InputError`."""
    columns = columns_called(sheet, name)
    if len(columns) != 1:
        cure = " Name it by its letters." if columns else did_you_mean(name, sheet.headings)
        raise entry.error(f"{sheet.where_is_heading(0)} has {len(columns) or 'no'} columns {quoted(name)}.{cure}")
    return columns[0]
