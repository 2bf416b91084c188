"""Tells which table a block of cells is, by its title and its headings."""

from collections.abc import Sequence

from fuzzygen.tables.cells.grid import Grid, text_of
from fuzzygen.tables.discovery.regions import top_rows, used_box
from fuzzygen.tables.discovery.table_names import by_headings, spec_for
from fuzzygen.tables.spec import TableSpec


def title_of(block: Grid) -> str:
    """Return the name that the spreadsheet has for a block, or else its first cell."""
    return block.title or next((text_of(cells[0]) for _, cells in top_rows(block, 1)), "")


def place_of(block: Grid) -> str:
    """Return a block's source and its range."""
    return f"{block.source.name}, {block.source.extent(used_box(block) or block.box)}"


def named_by_title(block: Grid, specs: Sequence[TableSpec]) -> TableSpec | None:
    """Return the table that a block's title names, if any."""
    titles = [block.title, *(text_of(cells[0]) for _, cells in top_rows(block, 2) if len(cells) == 1)]
    named = (spec_for(title, specs, loosely=True) for title in titles)
    return next(filter(None, named), None)


def named_by_headings(block: Grid, specs: Sequence[TableSpec]) -> TableSpec | None:
    """Return the table that the headings near the top of a block fit best, if any."""
    named = (by_headings([*map(text_of, cells)], specs) for _, cells in top_rows(block, 5))
    return next(filter(None, named), None)


def identified(block: Grid, specs: Sequence[TableSpec]) -> TableSpec | None:
    """Return the table that a block is. A title such as "Candidate sites" is too general to overrule the headings."""
    titled = named_by_title(block, specs)
    if titled is None or titled.name == "sites":
        return named_by_headings(block, specs) or titled
    return titled


def likeliest_block(blocks: Sequence[Grid], spec: TableSpec, specs: Sequence[TableSpec]) -> Grid:
    """Return the block of a sheet that is most like a table, or the first of several that are equally so."""

    def merit(block: Grid) -> tuple[bool, int]:
        most_fields = 0
        for _, cells in top_rows(block, 8):
            fields = filter(None, map(spec.field_for, map(text_of, cells)))
            most_fields = max(most_fields, len({field.name for field in fields}))
        box = used_box(block)
        is_large = box is not None and min(box.bottom - box.top, box.right - box.left) > 2
        could_be_matrix = is_large and bool(spec.matrix or spec.wide)
        is_other_table = named_by_title(block, specs) is not None and identified(block, specs) is not spec
        return not is_other_table, 2 if could_be_matrix else min(most_fields, 2)

    return max(blocks, key=merit) if len(blocks) > 1 else blocks[0]
