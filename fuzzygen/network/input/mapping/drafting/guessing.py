"""Guesses entries for blocks that no name or heading identifies. Each guess is a question.

Demand and the sites are guessed first, from the words round their blocks. Their labels then tell what the others are.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from fuzzygen.network.input.labels.declared import Labels
from fuzzygen.network.input.mapping.document import Entry
from fuzzygen.network.input.mapping.drafting.lists import guess_list
from fuzzygen.network.input.mapping.drafting.matrices import guess_matrix
from fuzzygen.network.input.mapping.drafting.shapes import SITE_FIELDS
from fuzzygen.network.input.mapping.drafting.unknown_blocks import PartialDraft, UnknownBlock
from fuzzygen.network.input.mapping.files import MappedFiles, Page
from fuzzygen.support.wording import format_list, quoted
from fuzzygen.tables.cells import units
from fuzzygen.tables.cells.grid import Grid
from fuzzygen.tables.layout.blocks import Block, blocks_of
from fuzzygen.tables.vocabulary import mentions

# Blocks are guessed in this order, since each turn needs the labels that the earlier ones declare.
_DEMAND_TURN = 0
_SITES_TURN = 1
_NAMELESS_LISTS_TURN = 2  # such a list may be the demand, which the lanes need
_LANES_TURN = 3
_NAMELESS_MATRICES_TURN = 4
_UNIT_COSTS_TURN = 5  # a matrix of these may be added to the lanes
_TURNS = {
    "demand": _DEMAND_TURN,
    "capacity": _SITES_TURN,
    "fixed_cost": _SITES_TURN,
    "": _NAMELESS_MATRICES_TURN,
    "unit_cost": _UNIT_COSTS_TURN,
}


def guess_entries(
    spare: Sequence[tuple[Page, Grid]], named_entries: Sequence[Entry], known: Labels, files: MappedFiles
) -> list[Entry]:
    """Return entries for the `spare` blocks, given the entries that were found and the labels that those declare."""
    unknowns = list(_unknown_blocks(spare, files))
    draft = PartialDraft(known, list(named_entries))
    for unknown in unknowns:
        rates = [figure for figure in unknown.block.labelled_numbers if units.read(figure.label).per_length]
        draft.rates += [(unknown.page, figure) for figure in rates]
    tables = [unknown for unknown in unknowns if _may_be_a_table(unknown)]
    draft.words = {unknown: unknown.block.words() for unknown in tables}
    for unknown in sorted(tables, key=_turn):
        guesses = guess_matrix(unknown, draft) if unknown.is_matrix else guess_list(unknown, draft)
        for entry in guesses:
            draft.entries.append(replace(entry, question=f"{_described(entry, unknown)} {entry.question}".strip()))
    return draft.entries[len(named_entries) :]


def _unknown_blocks(spare: Sequence[tuple[Page, Grid]], files: MappedFiles) -> Iterator[UnknownBlock]:
    """Yield the blocks of the spare cells on visible pages, each with the names that describe it."""
    blocks_by_page: dict[Page, list[Block]] = {}
    for page, grid in spare:
        if not grid.source.marks.hidden:
            blocks_by_page.setdefault(page, []).extend(blocks_of(grid))
    for page, blocks in blocks_by_page.items():
        page_grid = files.grid(page)
        is_all_spare = any(other == page and grid.box == page_grid.box for other, grid in spare)
        # The names of a sheet and of its file describe a block only if it is the one table there.
        tables = [block for block in blocks if len(block.grid.rows) > 2 and not block.labelled_numbers]
        names = [page.name, files.name_of(page.file)] if is_all_spare and len(tables) <= 1 else []
        is_alone = is_all_spare and len(blocks) == 1
        for block in blocks:
            is_whole_page = is_alone and not block.title and len(page_grid.rows) == len(block.grid.rows)
            yield UnknownBlock(page, block, [block.title, *names], is_alone=is_alone, is_whole_page=is_whole_page)


def _may_be_a_table(unknown: UnknownBlock) -> bool:
    block = unknown.block
    if len(block.grid.rows) < 2 or block.labelled_numbers or block.lacks_headings:
        return False
    if mentions(block.title, "past", "left_aside"):
        return False
    is_result = unknown.meaning == "result" or (not unknown.meaning and block.numeric_columns and block.is_calculated)
    return not is_result


def _turn(unknown: UnknownBlock) -> int:
    if unknown.is_matrix:
        return _TURNS.get(unknown.meaning, _LANES_TURN)
    if unknown.meaning in SITE_FIELDS:
        return _SITES_TURN
    return _TURNS.get(unknown.meaning, _LANES_TURN) if unknown.meaning else _NAMELESS_LISTS_TURN


def _cells_of(entry: Entry) -> str:
    rows = [str(value) for values in entry.keep.values() for value in values]
    return f"the row {quoted(rows[0])}" if rows else "the cells"


def _described(entry: Entry, unknown: UnknownBlock) -> str:
    """Return a sentence that says what was guessed."""
    facts = []
    for name, heading in {**entry.columns, **entry.headings}.items():
        is_side = heading == unknown.block.name_of(0) and (unknown.is_matrix or not unknown.block.headings[0])
        facts.append(f"{'the first column' if is_side else quoted(heading)} as the {name}")
    if entry.across:
        facts.append(f"each other heading as a {entry.across}")
    if entry.value:
        facts.append(f"{_cells_of(entry)} as the {entry.value}")
    subject = "this" if unknown.is_alone else f"the block that starts with {quoted(unknown.block.name)}"
    verb = "added to" if entry.adds else "taken for"
    sentence = f"{subject} is {verb} the {entry.spec.name} table"
    return f"{sentence}, with {format_list(facts)}." if facts else f"{sentence}."
