"""A first look at the headings of a drafted entry, which reports nothing."""

from fuzzygen.network.input.mapping.cells import CellLocator
from fuzzygen.network.input.mapping.document import Entry
from fuzzygen.network.input.mapping.steps.naming import column_called
from fuzzygen.support.errors import InputError
from fuzzygen.support.findings import Findings
from fuzzygen.tables.layout import field_columns, lay_out
from fuzzygen.tables.layout.field_columns import ColumnAssignment

_SAMPLE = 2000  # rows


def preview_assignment(entry: Entry, cells: CellLocator) -> ColumnAssignment | None:
    """Return the columns that the usual reading finds in the first rows, or None if it finds no headings."""
    assert entry.source
    try:
        page = cells.pages(entry, entry.source)[0]
        block = cells.block(entry, entry.source, page, is_searched=True).head(_SAMPLE)
        sheet = lay_out.find_sheet(block, entry.spec, {}, Findings(), entry.headings.values())
        if sheet is None or not len(sheet):
            return None
        told = {name: column_called(entry, sheet, heading) for name, heading in entry.headings.items()}
    except InputError:
        return None
    ignored = [column for column, heading in enumerate(sheet.headings) if heading in entry.ignore]
    claims = field_columns.assign_by_headings(sheet, told, ignored, entry.constants)
    claims.accounted_for.update(ignored)
    return claims
