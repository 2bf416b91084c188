"""Tells which table a block of cells is, by its title and its headings."""

from collections.abc import Sequence

from fuzzygen.tables import domain
from fuzzygen.tables.cells.grid import Grid, text_of
from fuzzygen.tables.discovery.regions import HEADING_ROWS, top_rows, used_box
from fuzzygen.tables.discovery.table_names import spec_for, spec_for_headings
from fuzzygen.tables.spec import TableSpec

_TITLE_ROWS = 2  # the name of the study may stand above that of the table
_ROWS_SEARCHED_FOR_FIELDS = 8
_CONVINCING_FIELDS = 2  # naming more than this makes a block no likelier
_SMALLEST_MATRIX = 3  # rows and columns, with those of the labels


def title_of(block: Grid) -> str:
    """Return the name that the spreadsheet has for a block, or else its first cell."""
    return block.title or next((text_of(cells[0]) for _, cells in top_rows(block, 1)), "")


def place_of(block: Grid) -> str:
    """Return a block's source and its range, for a message."""
    box = used_box(block) or block.box
    return f"{block.source.name}, {block.source.extent(box)}"


def named_by_title(block: Grid, specs: Sequence[TableSpec]) -> TableSpec | None:
    """Return the table that a block's title names, if any."""
    lone_cells = [text_of(cells[0]) for _, cells in top_rows(block, _TITLE_ROWS) if len(cells) == 1]
    for title in [block.title, *lone_cells]:
        if spec := spec_for(title, specs, loosely=True):
            return spec
    return None


def named_by_headings(block: Grid, specs: Sequence[TableSpec]) -> TableSpec | None:
    """Return the table that the headings near the top of a block fit best, if any."""
    for _, cells in top_rows(block, HEADING_ROWS):
        headings = [text_of(cell) for cell in cells]
        if spec := spec_for_headings(headings, specs):
            return spec
    return None


def identify_table(block: Grid, specs: Sequence[TableSpec]) -> TableSpec | None:
    """Return the table that a block is, if any. Its title overrules its headings, unless the title is too general."""
    titled = named_by_title(block, specs)
    if titled is None or titled.name == domain.SITES_TABLE:
        return named_by_headings(block, specs) or titled
    return titled


def likeliest_block(blocks: Sequence[Grid], spec: TableSpec, specs: Sequence[TableSpec]) -> Grid:
    """Return the block of a sheet that is most like a table, or the first of several that are equally so."""
    if len(blocks) == 1:
        return blocks[0]

    def preference(block: Grid) -> tuple[bool, int]:
        is_other_table = named_by_title(block, specs) is not None and identify_table(block, specs) is not spec
        return not is_other_table, _likeness(block, spec)

    return max(blocks, key=preference)


def _likeness(block: Grid, spec: TableSpec) -> int:
    """Return how many fields a block's headings name, up to a convincing number. A possible matrix is convincing."""
    if spec.matrix or spec.wide:
        box = used_box(block)
        if box is not None and min(box.height, box.width) >= _SMALLEST_MATRIX:
            return _CONVINCING_FIELDS
    rows = top_rows(block, _ROWS_SEARCHED_FOR_FIELDS)
    most_fields = max((len(spec.fields_named_by(map(text_of, cells))) for _, cells in rows), default=0)
    return min(most_fields, _CONVINCING_FIELDS)
