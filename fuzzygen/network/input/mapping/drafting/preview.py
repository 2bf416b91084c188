"""Takes a first look at the headings of a drafted entry, and reports nothing."""

from fuzzygen.network.input.mapping.cells import CellLocator
from fuzzygen.network.input.mapping.document import Entry
from fuzzygen.network.input.mapping.steps.naming import column_called
from fuzzygen.support.errors import InputError
from fuzzygen.support.findings import Findings
from fuzzygen.tables.layout import field_columns, lay_out
from fuzzygen.tables.layout.field_columns import ColumnAssignment

_SAMPLE_ROWS = 2000


def preview_assignment(entry: Entry, cells: CellLocator) -> ColumnAssignment | None:
    """Return the columns that the usual reading finds in the first rows, or None if it finds no headings."""
    assert entry.source
    try:
        page = cells.pages(entry, entry.source)[0]
        block = cells.block(entry, entry.source, page, search=True).head(_SAMPLE_ROWS)
        sheet = lay_out.find_sheet(block, entry.spec, {}, Findings(), entry.headings.values())
        if sheet is None or not len(sheet):
            return None
        mapped = {name: column_called(entry, sheet, heading) for name, heading in entry.headings.items()}
    except InputError:
        return None
    ignored = [column for column, heading in enumerate(sheet.headings) if heading in entry.ignore]
    assignment = field_columns.assign_by_headings(sheet, mapped, ignored, entry.constants)
    assignment.accounted_for.update(ignored)
    return assignment
